"""Text, tables and a whole document in LaTeX. Every piece of text is escaped here, and nowhere else."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

_GREEK = {
    "α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "varepsilon", "ζ": "zeta", "η": "eta", "θ": "theta",
    "κ": "kappa", "λ": "lambda", "μ": "mu", "ν": "nu", "ξ": "xi", "π": "pi", "ρ": "rho", "σ": "sigma", "τ": "tau",
    "φ": "varphi", "χ": "chi", "ψ": "psi", "ω": "omega", "Γ": "Gamma", "Δ": "Delta", "Θ": "Theta", "Λ": "Lambda",
    "Σ": "Sigma", "Φ": "Phi", "Ψ": "Psi", "Ω": "Omega",
}  # fmt: skip
_SYMBOLS = {"∞": "infty", "≤": "leq", "≥": "geq", "≈": "approx", "±": "pm", "×": "times", "·": "cdot", "√": "surd"}
_REPLACEMENTS = str.maketrans(
    {each: f"\\{each}" for each in "%&_$#"}
    # BibTeX counts even an escaped brace, so braces are spelled out.
    | {"\\": r"\textbackslash{}", "{": r"\textbraceleft{}", "}": r"\textbraceright{}", "~": r"\textasciitilde{}"}
    | {"^": r"\textasciicircum{}", "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "`": r"\`{}"}
    # At the start of a table's row, these two would be read as arguments of the line break before them.
    | {"[": "{[}", "*": "{*}"}
    | {"\u00a0": "~", "−": "$-$", "′": "$'$", "°": r"\textdegree{}", "\N{NON-BREAKING HYPHEN}": "-"}
    | {each: f"$\\{name}$" for each, name in (_GREEK | _SYMBOLS).items()}
    | {each: f"\\textsubscript{{{digit}}}" for digit, each in enumerate("₀₁₂₃₄₅₆₇₈₉")}
)
_POWER = re.compile("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_MAX_ROWS_IN_A_FLOAT = 35
_PREAMBLE = r"""\documentclass[a4paper]{article}
\usepackage[margin=10mm,bottom=20mm]{geometry}
\usepackage{booktabs,graphicx,longtable}
"""


@dataclass(frozen=True)
class Table:
    """A table as plain text. `columns` is its LaTeX column specification."""

    caption: str
    columns: str
    headings: list[str]
    rows: list[list[str]]


def escaped(text: str) -> str:
    """Return LaTeX that prints `text` on one line. Letters of other scripts are kept, for XeLaTeX or LuaLaTeX."""
    text = "".join(each if each.isprintable() or each == "\u00a0" else " " for each in text)
    text = re.sub("-(?=-)", "-{}", unicodedata.normalize("NFC", text).translate(_REPLACEMENTS))
    return _POWER.sub(lambda power: "$^{" + unicodedata.normalize("NFKC", power[0]).replace("−", "-") + "}$", text)


def table_source(table: Table, label: str) -> str:
    """Return the table as a float or, if it may not fit on a page, as a longtable. Both need booktabs."""
    caption = f"\\caption{{{escaped(table.caption)}}}\\label{{tab:{label}}}"
    head, body = [r"\toprule", _row(table.headings), r"\midrule"], [*map(_row, table.rows), r"\bottomrule"]
    if len(table.rows) > _MAX_ROWS_IN_A_FLOAT:
        opening = [f"\\begin{{longtable}}{{{table.columns}}}", caption + r"\\", *head, r"\endfirsthead"]
        lines = [*opening, *head, r"\endhead", *body, r"\end{longtable}"]
    else:
        opening = [r"\begin{table}[htbp]", r"\centering\small", caption, f"\\begin{{tabular}}{{{table.columns}}}"]
        lines = [*opening, *head, *body, r"\end{tabular}", r"\end{table}"]
    return "\n".join(lines) + "\n"


def document_source(title: str, remark: str, tables: Iterable[str], captions: Mapping[str, str]) -> str:
    """Return a document with the tables of these names, the figures that have `captions`, and the references."""
    lines = [f"\\title{{{escaped(title)}}}\\author{{}}\\date{{}}", r"\begin{document}", r"\maketitle", escaped(remark)]
    floats = [f"\\input{{tables/{name}}}" for name in tables] + [_figure(*each) for each in captions.items()]
    for number, source in enumerate(floats, start=1):
        lines += ["", source] + [r"\clearpage"] * (number % 12 == 0)  # LaTeX can hold only so many floats back
    lines += ["", r"\clearpage", r"\nocite{*}", r"\bibliographystyle{plain}", r"\bibliography{references}"]
    return _PREAMBLE + "\n".join([*lines, r"\end{document}"]) + "\n"


def _figure(name: str, caption: str) -> str:
    return "\n".join(
        [
            r"\begin{figure}[htbp]",
            r"\centering",
            f"\\includegraphics{{figures/{name}.pdf}}",
            f"\\caption{{{escaped(caption)}}}\\label{{fig:{name}}}",
            r"\end{figure}",
        ]
    )


def _row(cells: Iterable[str]) -> str:
    return " & ".join(map(escaped, cells)) + r" \\"
