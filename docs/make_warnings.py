"""Write docs/reference/warnings.md from the catalogue."""

from pathlib import Path

from calibrate.common.catalogue import WARNINGS

OPENING = """# Warnings

Each warning in `summary.json` has one of these codes, or a code of [your own model](../how-to/own-model.md). A report's
[first page](report.md#page-one) has the weightiest, and its appendix has them all.
"""


def page() -> str:
    lines = [OPENING.rstrip()]
    for topic in dict.fromkeys(each.topic for each in WARNINGS.values()):
        lines += ["", f"## {topic}", "", "| code | meaning | remedy |", "|---|---|---|"]
        entries = {code: each for code, each in WARNINGS.items() if each.topic == topic}
        lines += [f"| `{code}` | {each.meaning} | {each.remedy} |" for code, each in entries.items()]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    (Path(__file__).parent / "reference" / "warnings.md").write_text(page(), encoding="utf-8")
