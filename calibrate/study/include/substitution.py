"""Replaces parameters by name throughout a part of a study."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass, replace
from typing import Any

from ..types import Parameter


def substituted(part: Any, by_name: Mapping[str, Parameter]) -> Any:
    """Return `part` with its parameters replaced by those of the same name in `by_name`.

    `part` is a case, the materials, or a list of them. Anything that holds none of the names is returned unchanged.
    """
    if not by_name:
        return part
    if isinstance(part, Parameter):
        return by_name.get(part.name, part)
    if isinstance(part, list | tuple):
        changed = _changed(dict(enumerate(part)), by_name)
        return type(part)(changed.get(index, each) for index, each in enumerate(part)) if changed else part
    if isinstance(part, dict):
        changed = _changed(part, by_name)
        return part | changed if changed else part
    if is_dataclass(part) and not isinstance(part, type):
        changed = _changed({each.name: getattr(part, each.name) for each in fields(part)}, by_name)
        return replace(part, **changed) if changed else part
    return part


def _changed(members: Mapping[Any, Any], by_name: Mapping[str, Parameter]) -> dict[Any, Any]:
    after = {key: substituted(each, by_name) for key, each in members.items()}
    return {key: each for key, each in after.items() if each is not members[key]}
