"""Write docs/reference/warnings.md from the catalogue."""

from pathlib import Path

from calibrate.common.catalogue import WARNINGS

OPENING = """# Warnings

Each warning in `summary.json` has one of these codes, or a code of [your own model](../how-to/own-model.md). A report's
[first page](report.md#page-one) has those that affect the first answer most, and its appendix has them all.
"""


def page() -> str:
    lines = [OPENING.rstrip()]
    for topic in dict.fromkeys(each.topic for each in WARNINGS.values()):
        lines += ["", f"## {topic}", "", "| code | meaning | remedy |", "|---|---|---|"]
        entries = {code: each for code, each in WARNINGS.items() if each.topic == topic}
        for code, each in entries.items():
            meaning = f"{each.meaning} {each.detail}".rstrip()
            lines.append(f"| `{code}` | {meaning} | {each.remedy} |")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    (Path(__file__).parent / "reference" / "warnings.md").write_text(page(), encoding="utf-8")
