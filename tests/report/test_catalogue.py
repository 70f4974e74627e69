"""One catalogue holds every warning, and the manual shows it."""

import ast
import runpy

import reinforced_soil
from calibrate.common.catalogue import WARNINGS
from support import ROOT, bundled_run, codes

MAKERS = ("Notice", "Limit", "warn")


def codes_in_the_source():
    found = set()
    for path in [*(ROOT / "calibrate").rglob("*.py"), *(ROOT / "models").rglob("*.py")]:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            called = isinstance(node, ast.Call) and ast.unparse(node.func).rpartition(".")[2]
            if called in MAKERS and node.args and isinstance(node.args[0], ast.Constant):
                found.add(node.args[0].value)
    for model in reinforced_soil.models().values():
        if model.__module__.startswith("reinforced_soil"):
            found |= model.cautions.keys()
    return found


def test_the_catalogue_has_every_code_and_no_other():
    assert codes_in_the_source() == set(WARNINGS)


def test_the_manual_shows_the_catalogue():
    page = runpy.run_path(str(ROOT / "docs" / "make_warnings.py"))["page"]()
    assert (ROOT / "docs" / "reference" / "warnings.md").read_text(encoding="utf-8") == page


def test_a_report_gives_the_remedy_for_each_of_its_warnings():
    run = bundled_run("mcgown")
    page = run.files["report.html"].decode()
    assert {code for code in WARNINGS if f"<td><code>{code}</code>" in page} == codes(run)
