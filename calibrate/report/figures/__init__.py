"""The figures of a report. Each is small and on its own, so that the page can lay them out for any width."""
