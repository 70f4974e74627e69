"""Works out an equation from the text that a report prints, as a reader with a calculator would."""

import math
import re

from calibrate.report.equations.notation import SYMBOL

FUNCTIONS = {name: getattr(math, name) for name in ("exp", "sinh", "cosh", "tanh", "acosh", "log10")}
FUNCTIONS |= {"min": min, "max": max, "abs": abs, "ln": math.log, "sqrt": math.sqrt}
FUNCTIONS |= {name: lambda angle, name=name: getattr(math, name)(math.radians(angle)) for name in ("sin", "cos", "tan")}
FUNCTIONS["atan"] = lambda slope: math.degrees(math.atan(slope))
_SIGNS = {
    "×": "*",
    "−": "-",
    "²": "**2",
    "^": "**",
    "≤": "<=",
    "≥": ">=",
    "=": "==",
    "[": "(",
    "{": "(",
    "]": ")",
    "}": ")",
}
_TOKEN = re.compile(rf"log10|{SYMBOL.pattern}|\d+(?:\.\d+)?|\S")


class NotArithmetic(Exception):
    """The text has words, a derivative, an integral, or a symbol with no value."""


def value_of(text, values):
    text = re.sub(r"\u00a0\w+|°", "", text).replace("√", " sqrt").replace("²", "² ")
    text = re.sub(r"\|([^|]+)\|", r"abs(\1)", text)
    text = re.sub(r"\b(sin|cos|tan|tanh) (\w+)", r"\1(\2)", text)
    code, ends_a_value = [], False
    for token in _TOKEN.findall(text):
        is_value = token in values or (token[0].isdigit() and token != "²")
        if not (is_value or token in FUNCTIONS or token in _SIGNS or token in "+/(),<>"):
            raise NotArithmetic(token)
        if ends_a_value and (is_value or token in FUNCTIONS or token in "([{"):
            code.append("*")
        code.append(f"({values[token]!r})" if token in values else _SIGNS.get(token, token))
        ends_a_value = is_value or token in ")]}²"
    return eval(" ".join(code), dict(FUNCTIONS))
