"""Imports run one way, and no stage knows a model by name."""

import ast
import sys

import pytest

import reinforced_soil
from support import ROOT

ORDER = [
    "errors",
    "display",
    "jobs",
    "study",
    "provenance",
    "likelihood",
    "inference",
    "analysis",
    "report",
    "api",
    "cli",
]
STAGES = [
    path
    for path in (ROOT / "calibrate").rglob("*.py")
    if not (path.parent.name == "calibrate" and path.stem.startswith("__"))
]


def nodes(path, *kinds):
    return [node for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))) if isinstance(node, kinds)]


@pytest.mark.parametrize("stage", ORDER)
def test_a_stage_imports_only_those_before_it(stage):
    for path in STAGES:
        parts = path.relative_to(ROOT / "calibrate").with_suffix("").parts
        if parts[0] == stage:
            imported = {node.module.split(".")[0] for node in nodes(path, ast.ImportFrom) if node.level == len(parts)}
            assert imported <= set(ORDER[: ORDER.index(stage)]), path


def test_no_stage_names_a_model():
    names = {name for name, model in reinforced_soil.models().items() if model.__module__.startswith("reinforced_soil")}
    assert not [(path.name, node.value) for path in STAGES for node in nodes(path, ast.Constant) if node.value in names]


def test_the_models_need_only_numpy_and_scipy():
    for path in (ROOT / "models").rglob("*.py"):
        imported = [alias.name for node in nodes(path, ast.Import) for alias in node.names]
        imported += [node.module for node in nodes(path, ast.ImportFrom) if not node.level]
        assert {name.split(".")[0] for name in imported} <= {"numpy", "scipy", *sys.stdlib_module_names}, path
