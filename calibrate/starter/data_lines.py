"""The lines of a test that say where its readings are."""

import re

from reinforced_soil import Model, TypicalTest
from reinforced_soil.core.fields import Quantity
from reinforced_soil.core.typical import Per

from ..study.readings.columns import quantities
from ..study.readings.rows import SPECIMEN
from ..study.readings.triaxial_cell import RAW
from . import stated
from .channels import dimensions_needed, size_name, stated_size
from .curves import Curve
from .headings import Heading
from .inputs import own_values
from .matching import Match
from .shapes import Peak
from .toml import CHANGE, inline, quoted, written

_MAX_ALTERNATIVES = 6
_LABELS = f"columns.{SPECIMEN}"
_UNUSED_COMMENT = "  # the column of this name is not used"


def divisor(curve: Curve, per: Per) -> tuple[str, bool]:
    """Return the size that a column is divided by, and whether the file or the user gave it."""
    if size_name(per) in curve.sizes:
        return curve.sizes[size_name(per)], True
    phrase = stated.find(per.words, per.unit, curve.preamble)
    return (f"{phrase.number:g} {phrase.unit}", True) if phrase and phrase.number > 0 else (per.placeholder, False)


def column_lines(model: type[Model], curves: list[Curve]) -> list[str]:
    """Return the lines that map the columns: those that all curves share, then one for each curve."""
    entries = [_entries(model, curve) for curve in curves]
    comments = [_comments(curve) for curve in curves]
    one_table = len(curves) == 1 and not curves[0].unknown
    shared = {key: value for key, value in entries[0].items() if all(each.get(key) == value for each in entries)}
    lines = [f"{key} = {value}{comments[0].get(key, _UNUSED_COMMENT)}" for key, value in shared.items()]
    if one_table:
        return lines
    own_comments = {key: text for each in comments for key, text in each.items() if key not in shared}
    own_comments = {key: text for key, text in own_comments.items() if any(key in each for each in entries)}
    lines += [f"# {key}:{text.removeprefix('  #')}" for key, text in own_comments.items() if text]
    own = own_values(curves)
    for name in dict.fromkeys([*own, *(name for curve in curves for name in curve.unknown)]):
        stating = [each for each in curves if name not in each.matches]
        is_sure = all(name in each.stated and not each.stated[name].unit_assumed for each in stating)
        doubt = "check: as the file gives it" if is_sure else "CHANGE: the file does not give it, or not its unit"
        lines.append(f"# {name}: {doubt}; {model.inputs[name].meaning}")
    lines.append("curves = [  # check: all must be of one material; give each any input in which it differs")
    for curve, entry in zip(curves, entries, strict=True):
        keys = {SPECIMEN: quoted(curve.specimen)} if curve.specimen else {}
        needed = [name for name in own if model.inputs[name].default is None and name not in curve.matches]
        keys |= dict.fromkeys([*needed, *curve.unknown], CHANGE)
        keys |= {
            name: written(curve.stated[name].value, model.inputs[name].unit) for name in own if name in curve.stated
        }
        lines.append(f"  {inline(keys | {key: value for key, value in entry.items() if key not in shared})},")
    return [*lines, "]"]


def peak_lines(model: type[Model], output: str, peaks: list[Peak]) -> list[str]:
    """Return lines that give each specimen's peak as a reading: a lower bound if its curve is still rising."""
    unit = model.outputs[output].unit
    values = [written(each.value, unit) for each in peaks]
    readings = [
        f"{{ low = {value} }}" if each.still_rising else value for each, value in zip(peaks, values, strict=True)
    ]
    inputs = {name: [each.inputs[name] for each in peaks] for name in peaks[0].inputs}
    return [
        *(f"{name} = {written(listed, model.inputs[name].unit)}" for name, listed in inputs.items()),
        f"observed.{output} = [{', '.join(readings)}]  # check: the greatest load on each specimen",
    ]


def remark_lines(typical: TypicalTest, curve: Curve) -> list[str]:
    """Return a CHANGE comment for each of the model's remarks whose pattern matches a header."""
    return [
        f"# CHANGE: {remark}"
        for pattern, remark in typical.remarks.items()
        if any(re.search(pattern, each.words) for each in curve.headings)
    ]


def described(heading: Heading) -> str:
    """Return a column's name for a message. A column with no header is identified by its range of values."""
    if heading.column.titles or not heading.present.size:
        return quoted(heading.label)
    return f"{heading.label} ({heading.present.min():g} to {heading.present.max():g})"


def _entries(model: type[Model], curve: Curve) -> dict[str, str]:
    entries = {key: quoted(value) for key, value in (("data", curve.file), ("read.sheet", curve.sheet)) if value}
    if dimensions := dimensions_needed(curve):
        entries["dimensions"] = inline({name: stated_size(curve, name) or CHANGE for name in dimensions})
    if curve.labels:
        entries[_LABELS] = quoted(curve.labels.reference)
    entries |= {f"columns.{match.key}": _entry(curve, match) for match in curve.every_match}
    # A study takes any column that is named as an input or output, unless it is told not to.
    by_header = [name for name, each in quantities(model).items() if _is_read_unasked(model, name, each, dimensions)]
    for name in (*by_header, SPECIMEN):
        if set(curve.table.matching(name)) - curve.taken:
            entries.setdefault(f"columns.{name}", "false")
    return entries


def _is_read_unasked(model: type[Model], name: str, quantity: Quantity, dimensions: list[str]) -> bool:
    """Return whether a study may read a column for its header alone. It reads raw channels only with `dimensions`."""
    is_channel = model.loading_curve is not None and name in model.loading_curve.channels
    return not is_channel or bool(quantity.by_header) or (name in RAW and bool(dimensions))


def _entry(curve: Curve, match: Match) -> str:
    header, heading = match.header, match.heading
    keys = {"column": quoted(heading.reference) if heading else CHANGE}
    if match.lacks_unit:
        keys["unit"] = CHANGE
    elif heading and heading.written_unit and heading.written_unit != heading.column.unit:
        keys["unit"] = quoted(heading.written_unit)
    if match.flipped:
        keys["flip_sign"] = "true"
    if header.zero_first:
        keys["zero_first"] = "true"
    if header.per and not header.channel:
        keys["per"] = quoted(divisor(curve, header.per)[0])
    if header.offset:
        keys["offset"] = quoted(header.offset)
    return inline(keys) if len(keys) > 1 else keys["column"]


def _comments(curve: Curve) -> dict[str, str]:
    comments = {_LABELS: ""} if curve.labels else {}
    comments |= {"data": "", "read.sheet": ""}
    is_known = all(stated_size(curve, name) for name in dimensions_needed(curve))
    comments["dimensions"] = f"  # {'check' if is_known else 'CHANGE'}: the specimen's size at the file's first row"
    for match in curve.every_match:
        doubts = _points_to_confirm(curve, match)
        meaning = match.header.meaning or match.quantity.meaning
        if match.header.per and not match.header.channel:
            meaning += f" over the {match.header.per.meaning}"
        comments[f"columns.{match.key}"] = f"  # {'CHANGE' if doubts else 'check'}: {'; '.join([meaning, *doubts])}"
    return comments


def _points_to_confirm(curve: Curve, match: Match) -> list[str]:
    header, doubts = match.header, []
    rivals = " or ".join(map(described, match.rivals[:_MAX_ALTERNATIVES]))
    if match.heading is None:
        doubts.append("no header was recognised, so give its header or position, and its unit")
        if rivals:
            doubts.append(f"of the spare columns, the unit does not rule out {rivals}")
    else:
        if match.lacks_unit:
            example = '"%" or "-"' if match.raw_unit == "-" else f'"{match.quantity.unit}"'
            doubts.append("the file gives no unit" + ("" if header.per else f", such as {example}"))
        if rivals:
            doubts.append(f"it could also be {rivals}")
    if header.per and not header.channel and not divisor(curve, header.per)[1]:
        doubts.append(f"give the {header.per.meaning} as per")
    if match.flipped and header.sign > 0:
        doubts.append("the file's sign seems to be the opposite of the model's")
    return [*doubts, header.doubt] if header.doubt else doubts
