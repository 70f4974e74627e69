"""Imports run one way, and no stage knows a model by name."""

import ast
import sys
from graphlib import TopologicalSorter
from importlib import import_module
from importlib.util import resolve_name

import pytest

import reinforced_soil
from support import ROOT

STAGES = [
    "common",
    "parallel",
    "tables",
    "study",
    "starter",
    "likelihood",
    "inference",
    "analysis",
    "results",
    "report",
    "export",
]
ORDER = [*STAGES, "steps", "batch", "api", "interop", "cli"]


def modules(root):
    """Each module's path, by its dotted name."""
    paths = {".".join(path.relative_to(root.parent).with_suffix("").parts): path for path in root.rglob("*.py")}
    return {name.removesuffix(".__init__"): path for name, path in paths.items()}


CALIBRATE, MECHANICS = modules(ROOT / "calibrate"), modules(ROOT / "models" / "reinforced_soil")


def nodes(path, *kinds):
    return [node for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))) if isinstance(node, kinds)]


def imports(name, known):
    """The modules among `known` that this one imports, even if only for its annotations."""
    package = name if known[name].name == "__init__.py" else name.rpartition(".")[0]
    found = set()
    for node in nodes(known[name], ast.ImportFrom):
        module = resolve_name("." * node.level + (node.module or ""), package)
        for alias in node.names:
            found.add(f"{module}.{alias.name}" if f"{module}.{alias.name}" in known else module)
    return found & known.keys()


def stage_of(name):
    return name.split(".")[1]


def test_a_stage_imports_only_those_before_it():
    for name in CALIBRATE.keys() - {"calibrate", "calibrate.__main__"}:
        allowed = ORDER[: ORDER.index(stage_of(name)) + 1]
        assert {stage_of(each) for each in imports(name, CALIBRATE)} <= set(allowed), name


def test_only_a_run_reaches_forward_to_the_export():
    """Its methods load that stage by name, which the test above cannot see."""
    texts = {name: path.read_text(encoding="utf-8") for name, path in CALIBRATE.items()}
    assert [name for name, text in texts.items() if "..export" in text] == ["calibrate.results.run"]


@pytest.mark.parametrize("known", [CALIBRATE, MECHANICS], ids=["calibrate", "mechanics"])
def test_there_is_no_import_cycle(known):
    graph = {name: imports(name, known) for name in known}
    assert len(list(TopologicalSorter(graph).static_order())) == len(known)


@pytest.mark.parametrize(("layer", "allowed"), [("core", {"core"}), ("materials", {"core", "materials"})])
def test_the_core_imports_no_material_and_the_materials_no_model(layer, allowed):
    members = [name for name in MECHANICS if name.startswith(f"reinforced_soil.{layer}.")]
    assert members
    for name in [f"reinforced_soil.{layer}", *members]:
        imported = imports(name, MECHANICS)
        assert "reinforced_soil" not in imported, name
        assert {stage_of(each) for each in imported} <= allowed, name


def test_the_packages_of_the_mechanics_only_export():
    for path in MECHANICS.values():
        if path.name == "__init__.py":
            _docstring, *statements = ast.parse(path.read_text(encoding="utf-8")).body
            code = [ast.unparse(each) for each in statements if not isinstance(each, ast.ImportFrom)]
            assert [line for line in code if not line.startswith("__all__ = ")] == [], path


def test_no_stage_names_a_model():
    names = {name for name, model in reinforced_soil.models().items() if model.__module__.startswith("reinforced_soil")}
    for path in CALIBRATE.values():
        assert not [node.value for node in nodes(path, ast.Constant) if node.value in names], path


def test_no_stage_imports_a_model_or_a_material():
    for path in CALIBRATE.values():
        for node in nodes(path, ast.ImportFrom):
            if not node.level and node.module.split(".")[0] == "reinforced_soil":
                assert node.module == "reinforced_soil" or node.module.startswith("reinforced_soil.core"), path
                things = [getattr(import_module(node.module), alias.name) for alias in node.names]
                classes = {
                    each for each in things if isinstance(each, type) and issubclass(each, reinforced_soil.Model)
                }
                assert classes <= {reinforced_soil.Model}, path
        plain = [alias.name for node in nodes(path, ast.Import) for alias in node.names]
        assert not [name for name in plain if name.startswith("reinforced_soil.")], path


def test_only_the_parallel_stage_knows_how_work_is_shared():
    for name in CALIBRATE:
        if not name.startswith("calibrate.parallel"):
            assert not [each for each in imports(name, CALIBRATE) if each.startswith("calibrate.parallel.")], name


def test_the_models_need_only_numpy_and_scipy():
    for path in MECHANICS.values():
        imported = [alias.name for node in nodes(path, ast.Import) for alias in node.names]
        imported += [node.module for node in nodes(path, ast.ImportFrom) if not node.level]
        assert {name.split(".")[0] for name in imported} <= {"numpy", "scipy", *sys.stdlib_module_names}, path
