"""The manual's examples run, and its links lead somewhere."""

import json
import re
import runpy
import shlex
from collections import Counter

import pytest

from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"(?:<!-- file: (\S+) -->\n)?```(\w+)\n(.*?)```", re.DOTALL)
ANSWERS = re.compile(r"<!-- answers: (\S+) -->\n```text\n(.*?)```", re.DOTALL)
ANSWER = re.compile(r"^(\w+) .*?(\S+) kN/m +(\S+) to (\S+) kN/m(?:.* (\S+) ± \S+)?$", re.MULTILINE)


def examples(page):
    blocks = BLOCK.findall(page.read_text(encoding="utf-8"))
    return [block for block in blocks if block[0] or block[1] == "python" or block[2].startswith("calibrate ")]


def assert_current(text, summary):
    """The answers that a page quotes are the run's, within two-digit rounding and the error of the draws."""
    quoted = {name: figures for name, *figures in ANSWER.findall(text)}
    decided = {name: each["chosen"] for name, each in summary["predictions"].items() if each["chosen"]}
    assert quoted.keys() | decided.keys() == summary["predictions"].keys()
    for name, chosen in decided.items():
        assert all(f"{name}: Choose {key} = {value:g} " in text for key, value in chosen.items())
    for name, (*quantiles, index) in quoted.items():
        prediction = summary["predictions"][name]
        row = prediction["rows"][prediction["headline_row"]]
        assert list(map(float, quantiles)) == pytest.approx([row["q50"], row["q05"], row["q95"]], rel=0.08)
        if index:
            assert float(index) == pytest.approx(row["reliability_index"], abs=0.15)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if examples(page)], ids=lambda page: page.relative_to(ROOT).as_posix()
)
def test_examples(page, command, tmp_path):
    for name, language, text in examples(page):
        if name:
            (tmp_path / name).write_text(text, encoding="utf-8")
        elif language == "python":
            exec(text, {})
        else:
            for line in text.splitlines():
                status, _, errors = command(*shlex.split(line, comments=True)[1:])
                assert status == 0, errors
    for folder, text in ANSWERS.findall(page.read_text(encoding="utf-8")):
        assert_current(text, json.loads((tmp_path / folder / "summary.json").read_text(encoding="utf-8")))


def test_the_tutorials_measurements_are_the_bundled_ones():
    page = (ROOT / "docs/tutorials/triaxial.md").read_text(encoding="utf-8")
    bundled = (ROOT / "data/sand/karlsruhe_medium.csv").read_text(encoding="utf-8")
    rows = set(re.findall("^TMD.*", page, re.MULTILINE))
    assert rows
    assert rows <= set(bundled.splitlines())


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    """The anchors that GitHub gives a page's headings. It numbers a heading that is repeated."""
    headings = re.findall(r"^#+ (.*)", re.sub(r"\]\([^)]*\)", "", prose(page)), re.MULTILINE)
    counts = Counter(re.sub(r"[^\w -]", "", heading.strip().lower()).replace(" ", "-") for heading in headings)
    return {f"{name}-{number}" if number else name for name, count in counts.items() for number in range(count)}


def test_links():
    broken = []
    for page in PAGES:
        for link in re.findall(r"\]\(([^)]+)\)", prose(page)):
            path, _, anchor = link.partition("#")
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.relative_to(ROOT)}: {link}")
    assert not broken, "\n".join(broken)


def test_the_python_reference_is_current():
    page = runpy.run_path(str(ROOT / "docs/make_python_reference.py"))["page"]()
    stored = (ROOT / "docs/reference/python.md").read_text(encoding="utf-8")
    assert stored == page, "run python docs/make_python_reference.py"
