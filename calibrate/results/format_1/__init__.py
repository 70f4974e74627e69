"""Run format 1, which stored its raw files and not what was read from them.

Only the reader of that release can tell which readings such a run's draws belong to. So `cells`, `table`, `rows` and
`tests` keep its rules, faults and all, less its messages: every file here was accepted once. Never mend them, and
never use them for a new study.
"""
