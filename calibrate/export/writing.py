"""The folder that `calibrate export` writes."""

from pathlib import Path

from ..common.display import shown_in
from ..results.folder import Kind, check_destination, write_folder
from ..results.frames import to_csv
from ..results.result import Result
from . import finite_elements, latex
from .caveats import caveats
from .figures import vector_figures
from .methods import methods_text
from .references import Bibliography
from .tables import tables


def write_export(result: Result, folder: Path) -> None:
    """Write the export to a new or empty folder, or in place of an earlier export."""
    check_destination(folder, Kind.EXPORT)
    with shown_in(result.settings.units):
        files = _files(result)
    write_folder(files, folder)


def _files(result: Result) -> dict[str, bytes]:
    bibliography, own_tables, figures = Bibliography(), tables(result), vector_figures(result)
    captions = {name: each.caption for name, each in figures.items()}
    texts = {"methods.md": methods_text(result, bibliography)}
    texts["references.bib"] = bibliography.source()
    texts["preview.tex"] = latex.document_source(result.summary.title, caveats(result), own_tables, captions)
    texts |= {f"tables/{name}.tex": latex.table_source(each.printed, name) for name, each in own_tables.items()}

    files = {name: text.encode() for name, text in texts.items()}
    files |= {f"tables/{name}.csv": to_csv(each.numbers) for name, each in own_tables.items()}
    files["fe_parameters.csv"] = to_csv(finite_elements.parameter_table(result))
    for name, figure in figures.items():
        files |= {f"figures/{name}.{extension}": content for extension, content in figure.files.items()}
    return files
