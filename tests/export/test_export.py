"""What `export` writes, and a run's figures and tables as objects."""

import json
import pickle
import re
import shutil
import tomllib
from dataclasses import replace

import matplotlib
import pandas as pd
import pytest
from matplotlib.figure import Figure

import calibrate
from calibrate.export import figures, latex, tables
from calibrate.export.references import Bibliography
from calibrate.results.run import load_result
from support import FIXTURES, ROOT, box_study, box_test

TITLE = r"100% sand & steel_1 at $5 \input{x}"
NAME = "=box #1"
QUESTION = {"model": "interface_shear", "soil": "sand", "reinforcement": "sheet", "output": "shear_stress"}


@pytest.fixture(scope="module")
def run():
    predictions = {NAME: QUESTION | {"normal_stress": [150, 200], "limit": 60, "fails": "below", "title": TITLE}}
    tests = {"box": box_test([25, 50, 100], [10.4, 19.6, 41], 0.05, source=TITLE)}
    return calibrate.run(box_study(tests, title=TITLE, origin="simulated", predictions=predictions), ess=400)


@pytest.fixture(scope="module")
def exported(run, tmp_path_factory):
    run.export(folder := tmp_path_factory.mktemp("export"))
    return folder


def text_of(path):
    return path.read_text(encoding="utf-8")


def test_simulated_data_say_so_in_every_figure_table_and_text(exported):
    paths = [each for each in exported.rglob("*") if each.suffix in (".svg", ".tex", ".csv", ".md")]
    assert {each.suffix for each in paths} == {".svg", ".tex", ".csv", ".md"}
    assert [each.name for each in paths if "simulated" not in text_of(each)] == []


def test_the_finite_element_file_has_the_posteriors_values(run, exported):
    (row,) = pd.read_csv(exported / "fe_parameters.csv").itertuples()
    stored = run.summary["parameters"]["sand.sheet.delta"]
    assert (row.material, row.parameter, row.unit) == ("sand.sheet", "delta", "deg")
    assert [row.median, row.characteristic_local] == pytest.approx([stored["q50"], stored["characteristic_local"]])


def test_failed_convergence_is_marked(run):
    result = load_result(run)
    result = replace(result, summary=replace(result.summary, converged=False))
    assert "not converged" in [each.get_text() for each in figures.plot(result, "corner").texts]
    for printed, numbers in tables.tables(result).values():
        assert "did not converge" in printed.caption and numbers["caveat"].str.contains("did not converge").all()


def test_a_users_text_stays_text(exported):
    in_latex = r"100\% sand \& steel\_1 at \$5 \textbackslash{}input\textbraceleft{}x\textbraceright{}"
    assert in_latex in text_of(exported / "preview.tex")
    assert in_latex in text_of(exported / "tables/prediction-_box_1.tex")
    assert r"100% sand \& steel_1 at \$5 \\input\{x\}" in text_of(exported / "methods.md")
    assert set(pd.read_csv(exported / "tables/prediction-_box_1.csv")["prediction"]) == {f"'{NAME}"}


@pytest.mark.parametrize(
    ("text", "source"),
    [
        ("[a]--b\n\nc", "{[}a]-{}-b  c"),
        ("−2 × 10⁻⁵", r"$-$2 $\times$ 10$^{-5}$"),
        ("φ′ <é", r"$\varphi$$'$ \textless{}é"),
    ],
)
def test_latex_escapes(text, source):
    assert latex.escaped(text) == source


def test_the_methods_tell_what_this_run_did_and_cite_what_is_listed(run, exported):
    methods, sampler = text_of(exported / "methods.md"), run.summary["provenance"]["sampler"]
    assert f"{sampler['walkers']} walkers took {sampler['steps']} steps" in methods
    assert "5\u00a0% (stated)" in methods
    assert set(re.findall(r"@([\w-]+)", methods)) == set(
        re.findall(r"@\w+\{(.+),", text_of(exported / "references.bib"))
    )


def test_a_reference_holds_only_what_its_model_says():
    works = ["A. B. One and C.-D. Two (1970), Sand & clay. A Journal, 96.", "E. One, A title.", "Notes {on 5% of it"]
    bibliography = Bibliography()
    assert bibliography.cite_works(works) == "[@one1970; @one; @notes]"
    dated, undated, other = bibliography.entries.values()
    assert "author = {A. B. One and C.-D. Two}" in dated and r"{{Sand \& clay}}" in dated and "volume = {96}" in dated
    assert "year" not in undated
    assert r"note = {Notes \textbraceleft{}on 5\% of it}" in other


def test_the_figures_are_the_reports_at_a_columns_width(run, exported):
    assert {f"figures/{name}.png" for name in run.figures} == {name for name in run.files if name.endswith(".png")}
    for name in run.figures:
        pdf = (exported / f"figures/{name}.pdf").read_bytes()
        points = float(re.search(rb"/MediaBox \[ 0 0 (\S+)", pdf)[1])
        assert round(points / 72 * 25.4, 3) in (90, 140, 190)
        assert b"/Type3" not in pdf and b"/Subtype /Image" not in pdf


def test_a_plot_is_a_new_figure_that_keeps_its_style_and_leaves_the_users(run):
    with matplotlib.rc_context({"font.size": 30}):
        figure = run.plot("test-box-shear_stress")
        figure.canvas.draw()
        assert matplotlib.rcParams["font.size"] == 30
    assert isinstance(figure, Figure) and figure is not run.plot("test-box-shear_stress")
    (axes,) = figure.axes
    assert {each.get_size() for each in axes.get_xticklabels()} == {7.5}
    (readings,) = [each for each in axes.lines if each.get_label() == "reading"]
    assert readings.get_xydata().tolist() == [[25, 10.4], [50, 19.6], [100, 41]]
    with pytest.raises(calibrate.InputError, match="corner"):
        run.plot("corners")


def test_each_parameter_has_a_figure_of_its_own(reference_run):
    (axes,) = calibrate.open_run(reference_run).plot("parameter-dense_G_m").axes
    assert axes.get_title() == "dense.G_m" and axes.patches


def test_tables_print_rounded_and_hold_every_digit(run):
    table, stored = run.parameters, run.summary["parameters"]["sand.sheet.delta"]
    assert table.loc["sand.sheet.delta", "mean"] == stored["mean"]
    assert f"{stored['mean']:.1f}°" in repr(table) and f"{stored['mean']:.1f}°" in table._repr_html_()
    assert "q50" in repr(table)
    assert "\u00a0kPa" in run.predictions._repr_html_()
    assert type(table[["q50"]] * 2) is pd.DataFrame
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(table)), table)
    assert repr(run).startswith(f"<Run {TITLE!r}: simulated data, converged, 1 test, 1 parameter, 1 prediction")


def test_export_destroys_nothing_that_it_did_not_write(run, exported, tmp_path):
    run.save(tmp_path / "run")
    (tmp_path / "methods.md").write_text("mine")
    for folder in (tmp_path, tmp_path / "run"):
        with pytest.raises(calibrate.InputError, match="choose"):
            run.export(folder)
    paper = shutil.copytree(exported, tmp_path / "paper")
    for name in ("methods.md", "figures/mine.pdf"):
        (paper / name).write_text("mine")
    run.export(paper)
    assert {
        text_of(each) for each in (tmp_path / "methods.md", paper / "kept-methods.md", paper / "figures/mine.pdf")
    } == {"mine"}


@pytest.mark.parametrize("stored", ["format-1/predicted", "format-2/stated-noise"])
def test_older_runs_and_answers_export(stored, command, tmp_path):
    assert command("export", FIXTURES / stored, "--out", "paper")[0] == 0
    table = pd.read_csv(tmp_path / "paper/tables/parameters.csv", index_col="parameter")
    summary = json.loads(text_of(FIXTURES / stored / "summary.json"))
    assert dict(table["q50"]) == pytest.approx({name: each["q50"] for name, each in summary["parameters"].items()})


def test_an_unfinished_run_is_refused_with_the_remedy(command):
    status, _, errors = command("export", FIXTURES / "format-1/report-failed")
    assert status == 2 and "calibrate report" in errors


def test_the_notebook_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cells, names = json.loads(text_of(ROOT / "docs/tutorials/paper.ipynb"))["cells"], {}
    for cell in (each for each in cells if each["cell_type"] == "code"):
        assert not cell["outputs"]
        exec("".join(cell["source"]), names)
    measured = pd.read_csv(ROOT / "data/shear-boxes/borehole.csv", comment="#")
    assert names["peaks"].iloc[:, 1:].equals(measured.iloc[:, 1:])
    assert (tmp_path / "envelope.pdf").exists() and names["figure"]._repr_png_().startswith(b"\x89PNG")


def test_the_citation_is_of_this_version():
    version = tomllib.loads(text_of(ROOT / "pyproject.toml"))["project"]["version"]
    assert f"\nversion: {version}\n" in text_of(ROOT / "CITATION.cff")
