"""A draft of a structure's whole design check, on stated values or on a laboratory's study."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from reinforced_soil import Choice, Model
from reinforced_soil.core.design_check import DesignCheck, DraftedDesign

from ..common import units
from ..common.errors import InputError
from ..study.priors import Uniform
from ..study.types import Materials, Study
from .answers import Answers
from .draft import Draft
from .toml import inline, quoted, written

_OPENING = """\
# Check it with `calibrate run FILE --check`, and run it with `calibrate run FILE`.
format = 1
title = "Design check of a {model}"
draft = true  # the report warns until you have replaced every value marked CHANGE, and removed this line"""


def write_design(model: type[Model], lab: tuple[Path, Study] | None, out: Path, answers: Answers) -> Draft:
    """Write a study of the model's code check to `out`, and return its `Draft`. It includes the `lab`, if any."""
    check = model.design_check
    assert check
    if out.exists():
        raise InputError(f"{out}: this is already there, and is left as it is; choose another name with --out")
    given = {name: _answer(model, name, answers) for name in check.questions}
    materials = lab[1].materials if lab else Materials()
    names = {"soil": _material("soil", materials.soils, "fill", answers)}
    names["reinforcement"] = _material("reinforcement", materials.reinforcements, "reinforcement", answers)
    answers.refuse_unused()
    known = {*materials.soils.get(names["soil"], ()), *materials.reinforcements.get(names["reinforcement"], ())}
    design = check.draft(
        {name: _placeholder(model, check, name) if each is None else each for name, each in given.items()}, known
    )

    lines = [_OPENING.format(model=model.name)]
    if lab:
        lines.append(f"include = [{quoted(Path(os.path.relpath(lab[0], out.parent)).as_posix())}]")
    lines += _parameter_lines(model, design, [name for name, each in given.items() if each is not None])
    lines += _material_lines(model, design, names)
    lines += _prediction_lines(model, design, names)
    out.parent.mkdir(parents=True, exist_ok=True)
    out.write_text("\n".join(lines) + "\n", encoding="utf-8")
    notes = [f"No {name} was given, so it is {check.questions[name]}." for name, each in given.items() if each is None]
    if lab:
        notes.append(f"It includes {lab[0]}, and uses the materials {' and '.join(names.values())}.")
    return Draft(out, (), tuple(notes))


def _parsed(model: type[Model], name: str, text: str) -> Any:
    declared = model.declaration(name)
    if isinstance(declared, Choice):
        return model.checked(name, text)
    value = float(model.checked(name, units.parse(text, declared.unit)))
    if not declared.usual[0] <= value <= declared.usual[1]:
        raise InputError(f"{text} is outside the usual {declared.usual[0]:g} to {declared.usual[1]:g} {declared.unit}")
    return value


def _answer(model: type[Model], name: str, answers: Answers) -> Any:
    declared = model.declaration(name)
    form = f"one of {', '.join(declared.options)}" if isinstance(declared, Choice) else "a value with its unit"
    return answers.get("value", name, lambda text: _parsed(model, name, text), f"What is the {name}? Give {form}")


def _placeholder(model: type[Model], check: DesignCheck, name: str) -> Any:
    return _parsed(model, name, check.questions[name])


def _material(kind: str, known: Mapping[str, Any], otherwise: str, answers: Answers) -> str:
    """Return the name of the laboratory's material of this kind. If it has several, the user must choose."""

    def one_of_them(name: str) -> str:
        if name not in known:
            raise InputError(f"the laboratory's study has no such {kind}; it has {', '.join(known) or 'none'}")
        return name

    question = f"Which {kind} is it: {' or '.join(known)}?" if len(known) > 1 else ""
    chosen = answers.get("value", kind, one_of_them, question)
    if chosen is None and len(known) > 1:
        raise InputError(f"the laboratory's study has {' and '.join(known)}; choose one with --value {kind}=NAME")
    return chosen or next(iter(known), otherwise)


def _value(model: type[Model], name: str, value: Any) -> str:
    unit = getattr(model.declaration(name), "unit", "-")
    return written(Uniform(low=value[0], high=value[1]) if isinstance(value, tuple) else value, unit)


def _parameter_lines(model: type[Model], design: DraftedDesign, answered: list[str]) -> list[str]:
    lines = ["", "[parameters]"]
    for name, value in design.inputs.items():
        comment = "" if name in answered else f"  # CHANGE: {model.declaration(name).meaning}"
        lines.append(f"{name} = {_value(model, name, value)}{comment}")
    for name, listed in design.options.items():
        lines.append(f"{name}_options = {_value(model, name, listed)}  # CHANGE: the alternatives, the cheapest first")
    return lines


def _material_lines(model: type[Model], design: DraftedDesign, names: Mapping[str, str]) -> list[str]:
    lines = []
    for kind, material in names.items():
        lines += ["", f"[{kind}s.{material if material.isidentifier() and material.isascii() else quoted(material)}]"]
        own = {name: value for name, value in design.properties.items() if model.inputs[name].material == kind}
        lines += [f"{name} = {_value(model, name, own[name])}  # CHANGE: {model.inputs[name].meaning}" for name in own]
    return lines


def _prediction_lines(model: type[Model], design: DraftedDesign, names: Mapping[str, str]) -> list[str]:
    lines = []
    for prediction, keys in design.predictions.items():
        lines += ["", f"[predictions.{prediction}]", f'model = "{model.name}"']
        lines += [f"{kind} = {quoted(name)}" for kind, name in names.items()]
        lines += [f'{name} = {{ parameter = "{name}" }}' for name in keys.get("inputs", design.inputs)]
        for key, value in keys.items():
            if isinstance(value, dict):
                lines.append(f"{key} = {inline({name: quoted(each) for name, each in value.items()})}")
            elif key != "inputs":
                lines.append(f"{key} = {written(value, '-')}")
        lines += [f'options.{name} = {{ parameter = "{name}_options" }}' for name in design.options]
    return lines
