"""The plain text of an equation: its symbols, and how it is set on the page."""

import re
from collections.abc import Iterable

from markupsafe import Markup, escape

from reinforced_soil import Model
from reinforced_soil.core.equations import Equation

_LETTER = r"[^\W\d_²³]"
SYMBOL = re.compile(rf"(?<![\w\u00a0]){_LETTER}+[*′]?(?:_(?:[^\W_²³]+|∞))?")
_SUBSCRIPT = re.compile(r"(?<![a-z]{3})_([^\W_²³]+|∞)")
_POWER = re.compile(r"\^(?:\(([^()]*)\)|(\w+))")


def typeset(text: str) -> Markup:
    """Return an equation as HTML, with superscripts and subscripts.

    The underscore in a name of three small letters or more, such as plain_height, stays.
    """
    raised = _POWER.sub(lambda found: f"<sup>{found[1] or found[2]}</sup>", str(escape(text)))
    return Markup(_SUBSCRIPT.sub(r"<sub>\1</sub>", raised))


def left_side(line: str) -> str:
    """Return the left-hand side of an equation."""
    return line.partition(" = ")[0]


def glossary(model: type[Model], equations: Iterable[Equation], outputs: Iterable[str]) -> dict[str, str]:
    """Return the name of the input or output that each symbol in the equations stands for."""
    equations = list(equations)
    lines = [line for each in equations for line in each.lines]
    defined = [left_side(line) for line in lines]
    names = {each.symbol: name for name, each in model.inputs.items() if each.symbol not in defined}
    outputs = list(dict.fromkeys(outputs))
    symbols = [model.outputs[name].symbol for name in outputs]
    names |= {symbol: name for symbol, name in zip(symbols, outputs, strict=True) if symbols.count(symbol) == 1}
    for each in equations:
        names |= each.symbols
    written = [*defined, *(symbol for line in lines for symbol in SYMBOL.findall(line))]
    return {symbol: names[symbol] for symbol in written if symbol in names}
