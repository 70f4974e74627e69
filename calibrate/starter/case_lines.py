"""The lines of the materials, and those of a test or prediction that give its inputs."""

from collections.abc import Mapping
from typing import Any

from reinforced_soil import Model

from .stated import Stated
from .toml import written

_DEFAULT_NAMES = {"soil": "sand", "reinforcement": "sheet"}


def material_lines(model: type[Model], inputs: Mapping[str, Any], stated: Mapping[str, Stated]) -> list[str]:
    """Return the TOML tables of the materials that hold these inputs."""
    tables: dict[tuple[str, str], list[str]] = {}
    for key, value in inputs.items():
        if material := _material(model, key):
            tables.setdefault(material, []).append(assignment(model, key, value) + _comment(model, key, stated))
            if material[0] == "interface":
                tables = {each: [] for each in _DEFAULT_NAMES.items()} | tables
    return [line for (kind, name), lines in tables.items() for line in ("", f"[{kind}s.{name}]", *lines)]


def case_lines(model: type[Model], inputs: Mapping[str, Any], stated: Mapping[str, Stated]) -> list[str]:
    """Return the lines of a test or prediction. A material's inputs are replaced by the material's name."""
    own = {"model": f'model = "{model.name}"'}
    parts: dict[str, dict[str, str]] = {}
    materials_first = sorted(inputs, key=lambda key: _material(model, key) is None)
    for key in materials_first:
        part = key.rpartition(".")[0]
        lines = parts.setdefault(part, {}) if part else own
        material = _material(model, key)
        if material is None:
            lines[key] = assignment(model, key, inputs[key]) + ("" if part else _comment(model, key, stated))
            continue
        names = _DEFAULT_NAMES if material[0] == "interface" else dict([material])
        for kind, name in names.items():
            lines[kind] = f'{kind} = "{name}"'

    for group in model.parts:
        tables = [f"{{ {', '.join(parts[part].values())} }}" for part in sorted(parts) if part.startswith(f"{group}.")]
        if tables:
            own[group] = f"{group} = [{', '.join(tables)}]  # CHANGE"
    return list(own.values())


def assignment(model: type[Model], key: str, value: Any) -> str:
    """Return the TOML line `name = value` for an input, with its unit."""
    return f"{key.rpartition('.')[2]} = {written(value, getattr(model.declaration(key), 'unit', '-'))}"


def _comment(model: type[Model], key: str, stated: Mapping[str, Stated]) -> str:
    meaning = model.declaration(key).meaning
    if key not in stated:
        return f"  # CHANGE: {meaning}"
    if stated[key].unit_assumed:
        return f"  # CHANGE: {meaning}; {stated[key].source}, with no unit"
    return f"  # check: {meaning}; {stated[key].source}"


def _material(model: type[Model], key: str) -> tuple[str, str] | None:
    """Return the kind and the name of the material that holds this input."""
    kind = getattr(model.declaration(key), "material", None)
    if kind == "interface":
        return kind, ".".join(_DEFAULT_NAMES.values())
    if not kind:
        return None
    part = key.rpartition(".")[0]
    return kind, part.replace(".", "_") or _DEFAULT_NAMES[kind]
