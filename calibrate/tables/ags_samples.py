"""What the AGS4 data dictionary says of a laboratory's results: their samples, and their effective stresses."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..common import units
from ..common.errors import Notice
from ..common.problems import at

SAMPLE = "sample"
EFFECTIVE_CELL = "effective cell pressure"
"""The headers of the two columns that are added to a group."""
TOTAL_CELL = ("TRET_CELL", "TRIT_CELL")
SAMPLE_KEYS = ("LOCA_ID", "SAMP_TOP", "SAMP_REF", "SAMP_TYPE", "SAMP_ID")
RESULT_GROUPS = {"SHBT": "SHBG", "TRET": "TREG", "TRIT": "TRIG"}
"""The groups with one row for each specimen or stage, and the parent of each."""

_STRENGTHS = {"SHBG": ("SHBG_PCOH", "SHBG_PHI"), "TREG": ("TREG_COH", "TREG_PHI")}
_DRAINED = re.compile(r"C[IAK]?0?D|DRAINED", re.IGNORECASE)  # CD, CDM, CID, CADC and so on
_AGREE_WITHIN = 0.1

Record = Mapping[str, str]


@dataclass(frozen=True)
class Records:
    """A group's rows by heading, and the unit of each heading. An empty field is null."""

    rows: Sequence[Record] = ()
    units: Record | None = None

    def number(self, row: Record, heading: str, unit: str) -> float | None:
        """Return a field in this unit, or None if it holds no number. With no UNIT, the dictionary's is assumed."""
        try:
            value = float(row.get(heading, ""))
        except ValueError:
            return None
        with at(heading):
            return value * units.factor((self.units or {}).get(heading) or unit, unit) if math.isfinite(value) else None


@dataclass(frozen=True)
class Sample:
    """A sample, as its key fields identify it."""

    label: str
    keys: tuple[str, ...]
    description: str
    strengths: tuple[tuple[float | None, float | None], ...]
    """Each cohesion, in kPa, and friction angle that the laboratory reports for it."""


def key_of(row: Record) -> tuple[str, ...]:
    """Return the key fields of a row's sample."""
    return tuple(row.get(heading, "") for heading in SAMPLE_KEYS)


def specimen_of(row: Record, group: str) -> str:
    """Return a label for a row's specimen and test or stage, within its sample."""
    parts = {"specimen": row.get("SPEC_REF") or row.get("SPEC_DPTH"), "test": row.get(f"{group}_TESN")}
    return ", ".join(f"{word} {value}" for word, value in parts.items() if value) or "unnamed"


def samples_of(group: str, groups: Mapping[str, Records]) -> dict[tuple[str, ...], Sample]:
    """Return the samples that have results in a group, by their key fields, in the file's order."""
    parent_name = RESULT_GROUPS.get(group, "")
    parent, depth_unit = groups.get(parent_name, Records()), (groups[group].units or {}).get("SAMP_TOP") or "m"
    parents, described = _by_sample(parent), _by_sample(groups.get("SAMP", Records()))
    found: dict[tuple[str, ...], Sample] = {}
    labels: set[str] = set()
    for keys in dict.fromkeys(map(key_of, groups[group].rows)):
        place, top, *others = keys
        label = " ".join(filter(None, [place, top and f"{top} {depth_unit}", *others])) or "unnamed"
        if label in labels:  # the same text, in different fields
            label += f" ({len(found) + 1})"
        labels.add(label)
        own = parents.get(keys, [])
        texts = [row.get("SPEC_DESC") for row in own] + [row.get("SAMP_DESC") for row in described.get(keys, [])]
        description = next(filter(None, texts), "") or _stratum(groups.get("GEOL", Records()), place, top)
        cohesion, angle = _STRENGTHS.get(parent_name, ("", ""))
        pairs = dict.fromkeys((parent.number(row, cohesion, "kPa"), parent.number(row, angle, "deg")) for row in own)
        found[keys] = Sample(label, keys, description, tuple(each for each in pairs if each != (None, None)))
    return found


def effective_cell_pressures(tests: Records, general: Records) -> tuple[list[float | None], list[Notice]]:
    """Return the effective cell pressure at failure for each row of TRET, in kPa, and any warning about them.

    It is TRET_CONP in a test that TREG_TYPE calls drained, and otherwise TRET_CELL less TRET_PWPF.
    """
    types = _by_sample(general)
    found, in_doubt = [], []
    for row in tests.rows:
        consolidation, cell, initial, final = (
            tests.number(row, f"TRET_{name}", "kPa") for name in ("CONP", "CELL", "PWPI", "PWPF")
        )
        own = types.get(key_of(row), [])
        own = [each for each in own if each.get("SPEC_REF") == row.get("SPEC_REF")] or own
        is_drained = bool(own) and all(_DRAINED.match(each.get("TREG_TYPE", "")) for each in own)
        pore = initial if final is None and is_drained else final
        difference = None if cell is None or pore is None else cell - pore
        found.append(consolidation if is_drained and consolidation is not None else difference)
        at_start = difference if is_drained else None if cell is None or initial is None else cell - initial
        if consolidation and at_start is not None and abs(at_start - consolidation) > _AGREE_WITHIN * consolidation + 2:
            in_doubt.append(" ".join(filter(None, key_of(row))))
    if not in_doubt:
        return found, []
    named = ", ".join(list(dict.fromkeys(in_doubt))[:4])
    message = (
        f"TRET_CELL less the pore pressure before shearing is not TRET_CONP for {named}. "
        f"The laboratory may give excess pore pressures, or an effective TRET_CELL: check the {EFFECTIVE_CELL}."
    )
    return found, [Notice("total_stress", message)]


def _by_sample(group: Records) -> dict[tuple[str, ...], list[Record]]:
    found: dict[tuple[str, ...], list[Record]] = {}
    for row in group.rows:
        found.setdefault(key_of(row), []).append(row)
    return found


def _stratum(geology: Records, place: str, depth: str) -> str:
    """Return the description of the stratum at a depth, or "" if the file has none."""
    for row in geology.rows:
        try:
            if row.get("LOCA_ID") == place and float(row["GEOL_TOP"]) <= float(depth) < float(row["GEOL_BASE"]):
                return row.get("GEOL_DESC", "")
        except (KeyError, ValueError):
            continue  # a stratum with no depths describes no sample
    return ""
