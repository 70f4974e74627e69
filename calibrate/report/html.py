"""The templates, with the words and filters that they use."""

import base64
from contextlib import suppress
from dataclasses import replace
from functools import cache

import jinja2
from markupsafe import Markup, escape

from ..common.catalogue import WARNINGS
from ..common.display import SUBSCRIPT, Scale, listing, share
from . import calculations
from .equations.notation import typeset
from .front.first_answer import without_derived_sentence
from .words import assumptions, decisions, envelopes, gauges, parameters, predictions, quantities, reliability, status


class _CompiledTemplates(jinja2.FileSystemBytecodeCache):
    """A cache of compiled templates, in a temporary folder that only this user can open.

    Compiling them takes longer than filling them.
    """

    def dump_bytecode(self, bucket: jinja2.bccache.Bucket) -> None:
        with suppress(OSError):  # a full disk must not stop the report
            super().dump_bytecode(bucket)


def _compiled_templates() -> _CompiledTemplates | None:
    try:
        return _CompiledTemplates(pattern=f"soil-calibrate-{jinja2.__version__}-%s")
    except (OSError, RuntimeError):  # there is no safe folder
        return None


@cache
def template(name: str) -> jinja2.Template:
    """Return the named Jinja template, with the report's filters and helper functions."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        bytecode_cache=_compiled_templates(),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "share": share,
        "listing": listing,
        "symbol": _symbol,
        "subscripts": _subscripts,
        "typeset": typeset,
        "unbroken": _unbroken,
        "sentence": _sentence,
        "chance": _p_value_text,
        "css_text": _css_text,
        "embedded": _embedded,
    }
    words = (
        assumptions.describe_prior,
        assumptions.error_sentences,
        assumptions.stated_inputs,
        calculations.input_table,
        calculations.option_table,
        calculations.row_table,
        calculations.schedule_table,
        calculations.step_result,
        decisions.verdict_sentence,
        envelopes.kilopascals,
        predictions.cov_of,
        reliability.index_text,
        gauges.gauges_sentence,
        predictions.answer_sentence,
        assumptions.error_source_sentence,
        without_derived_sentence,
        quantities.counted,
        quantities.row_inputs,
        quantities.row_scale,
        quantities.scale_for,
        quantities.row_place,
        reliability.any_row_index,
        reliability.cause_sentence,
        reliability.chance_text,
        reliability.counted_chance,
        reliability.row_index,
        status.grouped_warnings,
    )
    environment.globals |= {each.__name__: each for each in words}
    environment.globals |= {"Scale": Scale, "replace": replace, "catalogue": WARNINGS}
    environment.globals["identification_rule"] = parameters.IDENTIFICATION_RULE
    return environment.get_template(name)


def _symbol(symbol: str) -> Markup:
    return Markup("<i>{}</i>").format(_subscripts(symbol))


def _subscripts(text: str) -> Markup:
    return Markup(SUBSCRIPT.sub(r"<sub>\1</sub>", str(escape(text))))


def _unbroken(text: str) -> str:
    return text.replace(" %", "\u00a0%")


def _sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def _p_value_text(p: float | None) -> str:
    if p is None:
        return "–"
    if p < 0.001:
        return "< 0.001"
    return f"{p:.3f}" if p < 0.01 else f"{p:.2f}"


def _css_text(text: str) -> str:
    """Escape `text` for a quoted CSS string, so that a user's text cannot end the string."""
    return "".join(each if each.isalnum() or each in " .,-" else f"\\{ord(each):06x} " for each in text)


def _embedded(png: bytes) -> str:
    return "data:image/png;base64," + base64.b64encode(png).decode()
