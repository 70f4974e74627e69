"""The commands and their arguments. Each imports what it needs, so that --help is quick."""

import hashlib
import os
import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

import calibrate

from ..common.errors import InputError
from ..common.names import folder_name
from .console import say
from .failures import BAD_INPUT, FAILED, NOT_CONVERGED, NOT_VERIFIED, Commands
from .own_models import load_models

_REPORTS = Path("reports")
_LONGEST_NAME = 255  # bytes, on most file systems

app = typer.Typer(
    cls=Commands, add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)

ModelName = Annotated[str, Argument(metavar="MODEL", help="A model's name, from `calibrate list`.")]
StudyName = Annotated[str, Argument(metavar="STUDY", help="A study file, or a bundled study's name.")]
RunFolder = Annotated[Path, Argument(metavar="RUN_DIR", help="A folder that `calibrate run` wrote.")]
Assignments = Annotated[list[str] | None, Argument(metavar="[NAME=VALUE]...", help='Values with units: G_m="6 MPa".')]
Out = Annotated[Path | None, Option(metavar="DIR", help="The folder to write. By default, one under reports/.")]
Seed = Annotated[int, Option(help="The seed of the random numbers. The same seed gives the same result.")]
Jobs = Annotated[int | None, Option(help="How many processes to run at once. By default, one for each core.")]
Changes = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help='Change a key of the study: soils.sand.G_m="6 MPa". May be repeated.'),
]
Scheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help="Run on a cluster, through the Dask scheduler at this address.")
]


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        say(f"soil-calibrate {version('soil-calibrate')}")
        raise typer.Exit


@app.callback()
def _options(
    models: Annotated[
        list[Path] | None, Option(metavar="FILE.py", help="Load your own models from this Python file.")
    ] = None,
    version: Annotated[
        bool, Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Calibrate models of reinforced soil on laboratory tests, and predict field values with their uncertainty.

    Exit status: 0 done, 1 failed, 2 bad input, 3 not converged, 4 verification failed.
    """
    for path in models or []:
        load_models(path)


@app.command()
def run(
    studies: Annotated[list[str], Argument(metavar="STUDY...", help="Study files, or bundled studies' names.")],
    out: Out = None,
    seed: Seed = 0,
    check: Annotated[bool, Option("--check", help="Only read the study, and show what was read.")] = False,
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="With --check, draw the readings kept and left out (png, svg, pdf).")
    ] = None,
    ess: Annotated[
        int,
        Option(
            help="How many independent sets of parameter values to draw (the effective sample size). "
            "More take longer, and give more precise intervals."
        ),
    ] = 2000,
    max_steps: Annotated[int, Option(help="Stop after this many steps. Raise it if a run does not converge.")] = 10_000,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    changes: Changes = None,
) -> None:
    """Calibrate the parameters, predict and write a report.

    Several studies each get a folder under --out.
    """
    from ..report import terminal

    if plot is not None and (not check or len(studies) > 1):
        raise InputError("--plot goes with --check and a single study")
    if check:
        faults: list[str] = []
        for name in studies:
            try:
                say(terminal.study_text(calibrate.check(_load(name, changes), plot=plot)))
            except InputError as error:
                faults += error.problems
        if faults:
            raise InputError(*faults)
        if plot is not None:
            say(f"Plot: {plot}")
    elif len(studies) == 1 and scheduler is None:
        study = _load(studies[0], changes)
        out = out or _REPORTS / f"{study.name}{_suffix(changes)}"
        _finish(calibrate.run(study, out, seed=seed, ess=ess, max_steps=max_steps, progress=_progress), out)
    else:
        table = calibrate.run_many(
            [_load(name, changes) for name in studies] if changes else studies,
            out or (_REPORTS / f"batch{_suffix(changes)}" if changes else _REPORTS),
            seed=seed,
            ess=ess,
            max_steps=max_steps,
            jobs=jobs,
            scheduler=scheduler,
            progress=_progress,
        )
        say(terminal.aligned(table.reset_index().to_numpy().tolist()))
        codes = {"failed": FAILED, "bad input": BAD_INPUT, "not converged": NOT_CONVERGED}
        raise typer.Exit(min((codes[each] for each in table["status"] if each in codes), default=0))


@app.command()
def fit(
    study: StudyName,
    priors: Annotated[
        bool, Option("--priors", help="Weigh the assumed ranges (priors) as well as the readings.")
    ] = False,
    seed: Seed = 0,
    changes: Changes = None,
) -> None:
    """Show the best-fit parameters, without intervals or a report."""
    from ..report import terminal

    say(terminal.fit_text(calibrate.fit(_load(study, changes), priors=priors, seed=seed)))


@app.command()
def predict(
    run_dir: RunFolder,
    file: Annotated[Path, Argument(metavar="FILE", help="A file with [predictions] tables.")],
    out: Out = None,
    seed: Annotated[int | None, Option(help="The seed of the random numbers. By default, the run's own.")] = None,
) -> None:
    """Make new predictions from a finished run, without refitting."""
    name = f"{run_dir.resolve().name}-{file.stem}"
    out = out or _REPORTS / (name if len(os.fsencode(name)) <= _LONGEST_NAME else folder_name(name))
    _finish(calibrate.predict(run_dir, file, out, seed=seed), out)


@app.command()
def report(
    run_dir: RunFolder,
    out: Annotated[Path | None, Option(metavar="DIR", help="The folder to write. By default, RUN_DIR itself.")] = None,
) -> None:
    """Rebuild a run's report, or finish an interrupted run."""
    out = out or run_dir
    _finish(calibrate.make_report(run_dir, out, progress=_progress), out)


@app.command()
def export(run_dir: RunFolder, out: Out = None) -> None:
    """Export a run for a paper or a finite-element program.

    This writes its figures, tables, a description of the methods, and its parameters.
    """
    stored = calibrate.open_run(run_dir)
    out = out or _REPORTS / f"{folder_name(run_dir.resolve().name)}-export"
    stored.export(out)
    say(f"Wrote figures/, tables/, methods.md, references.bib, preview.tex and fe_parameters.csv in {out}")
    if not stored.converged:
        say("warning: the sampler did not converge, so do not use these numbers", sys.stderr)
        raise typer.Exit(NOT_CONVERGED)


@app.command("eval")
def evaluate(
    model: ModelName,
    output: Annotated[list[str], Option(metavar="NAME", help="The output to compute. More names may follow it.")],
    values: Assignments = None,
    table: Annotated[
        Path | None, Option("--input", metavar="FILE", help="A table of inputs, a row for each case.")
    ] = None,
) -> None:
    """Compute a model's outputs from given inputs, as CSV.

    To try several values of an input, separate them with semicolons.
    """
    from ..results.frames import to_csv

    outputs = [*output, *(each for each in values or [] if "=" not in each)]
    inputs = _parse_assignments([each for each in values or [] if "=" in each])
    swept = {name: value.split(";") if ";" in value else value for name, value in inputs.items()}
    say(to_csv(calibrate.evaluate(model, outputs, table, **swept)).decode().rstrip())


@app.command()
def init(
    model: ModelName,
    data_file: Annotated[
        list[Path] | None,
        Argument(metavar="[DATA_FILE]...", help="The laboratory's files. With none, the draft has example readings."),
    ] = None,
    out: Annotated[Path, Option(metavar="FILE", help="The study file to write.")] = Path("study.toml"),
    sheet: Annotated[str | None, Option(metavar="NAME", help="Read only this sheet of a workbook.")] = None,
    group: Annotated[str | None, Option(metavar="NAME", help="Read this group of an AGS4 file.")] = None,
    material: Annotated[
        str | None,
        Option(metavar="KIND", help="The kind of reinforcement, for the assumed ranges: steel or geosynthetic."),
    ] = None,
    column: Annotated[
        list[str] | None, Option(metavar="NAME=HEADER", help="The column for a quantity, by header or position.")
    ] = None,
    unit: Annotated[list[str] | None, Option(metavar="NAME=UNIT", help="The unit of a column that has none.")] = None,
    value: Annotated[
        list[str] | None,
        Option(
            metavar="NAME=VALUE",
            help="An input or size that the file lacks. For one value per curve, put ; between them.",
        ),
    ] = None,
    diameter: Annotated[str | None, Option(metavar="LENGTH", help="The specimen's diameter.")] = None,
    height: Annotated[str | None, Option(metavar="LENGTH", help="The specimen's or the wall's height.")] = None,
    reinforcement_type: Annotated[
        str | None, Option(metavar="KIND", help="A wall's reinforcement, such as geogrid or steel_strip.")
    ] = None,
    sample: Annotated[
        list[str] | None, Option(metavar="NAME", help="An AGS4 sample to keep: its number, label, LOCA_ID or SAMP_ID.")
    ] = None,
    questions: Annotated[bool, Option(help="On a terminal, ask for what the file does not give.")] = True,
) -> None:
    """Draft a study file from a laboratory's data."""
    flags = {"diameter": diameter, "height": height, "reinforcement_type": reinforcement_type}
    draft = calibrate.init(
        model,
        data_file,
        out,
        sheet=sheet,
        group=group,
        material=material,
        columns=_parse_assignments(column or []),
        units=_parse_assignments(unit or []),
        values=_parse_assignments(value or []) | {name: each for name, each in flags.items() if each},
        samples=sample or [],
        ask=_ask if questions and sys.stdin and sys.stdin.isatty() and sys.stdout.isatty() else None,
    )
    for note in draft.notes:
        say(note)
    say(f"Wrote {out}. Replace the values marked CHANGE, then: calibrate run {out} --check")


def _ask(question: str) -> str:
    """Return the user's reply from the terminal. At the end of input it is empty, which skips the question."""
    say(f"{question} [Enter skips]")
    return sys.stdin.readline()


@app.command("list")
def list_(model: Annotated[str | None, Argument(metavar="[MODEL]", help="The model to describe.")] = None) -> None:
    """List the models and bundled studies, or describe one model."""
    from ..report import terminal

    say(terminal.catalogue_text() if model is None else terminal.model_text(model))


@app.command()
def simulate(study: StudyName, truth: Assignments = None, out: Out = None, seed: Seed = 0) -> None:
    """Copy a study, with readings simulated from chosen values."""
    from ..results.folder import Kind, check_destination, write_folder

    if out is not None:
        check_destination(out, Kind.SIMULATION)
    simulated = calibrate.simulate(study, _parse_assignments(truth or []), seed=seed)
    out = out or _REPORTS / f"{simulated.name}-data"
    write_folder(simulated.files, out)
    say(f"Wrote simulated data and their study: {out / 'study.toml'}")


@app.command()
def verify(
    study: StudyName,
    out: Out = None,
    simulations: Annotated[int, Option(help="How many data sets to simulate.")] = 200,
    simulate_from: Annotated[
        str | None,
        Option(
            metavar="STUDY", help="Simulate the data from this other study, to see the effect of a wrong assumption."
        ),
    ] = None,
    seed: Seed = 0,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    changes: Changes = None,
) -> None:
    """Check a study's intervals on simulated data.

    A 90 % interval should contain the true value in nine simulations out of ten.
    """
    from ..report import terminal

    loaded = _load(study, changes)
    out = out or _REPORTS / f"{loaded.name}{_suffix(changes)}-verify"
    result = calibrate.verify(
        loaded, out, simulations=simulations, simulate_from=simulate_from, seed=seed, jobs=jobs, scheduler=scheduler,
        progress=_progress,
    )  # fmt: skip
    say(f"{terminal.verification_text(result)}\nReport: {out / 'report.html'}")
    raise typer.Exit(0 if result.passed else NOT_VERIFIED)


@app.command()
def compare(
    runs: Annotated[list[Path], Argument(metavar="RUN_DIR...", help="Two or more runs on the same data.")],
    by: Annotated[
        str,
        Option(
            metavar="test|specimen|reading",
            help="Leave out and predict each test, each specimen or each reading in turn.",
        ),
    ] = "test",
    seed: Seed = 0,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Rank runs by how well they predict readings not fitted."""
    from ..report import terminal

    result = calibrate.compare(runs, by=by, seed=seed, jobs=jobs, scheduler=scheduler, progress=_progress)
    say(terminal.comparison_text(result))
    raise typer.Exit(0 if result.converged else NOT_CONVERGED)


@app.command("next-test")
def next_test(
    run_dir: RunFolder,
    prediction: Annotated[
        str | None, Option(metavar="NAME", help="The prediction to narrow. By default, the run's first.")
    ] = None,
    candidates: Annotated[
        Path | None,
        Option(metavar="FILE", help="A file of [tests] that you could do, each with its noise and no readings."),
    ] = None,
    seed: Seed = 0,
) -> None:
    """Rank possible tests by how much each would narrow a prediction."""
    from ..report import terminal

    say(terminal.ranking_text(calibrate.next_test(run_dir, prediction, candidates=candidates, seed=seed)))


def _load(study: str, changes: list[str] | None) -> "calibrate.Study":
    """Return the study, with the changes that --set asks for."""
    from ..study.overrides import parse_overrides

    return calibrate.load_study(study, overrides=parse_overrides(changes)) if changes else calibrate.load_study(study)


def _suffix(changes: list[str] | None) -> str:
    """Return the end of a default folder's name, so that each set of changes has a folder of its own."""
    return f"-set-{hashlib.sha256(repr(changes).encode()).hexdigest()[:8]}" if changes else ""


def _finish(result: "calibrate.Run", out: Path) -> None:
    from ..report import terminal

    say(f"{terminal.run_text(result)}\nReport: {out / 'report.html'}")
    raise typer.Exit(0 if result.converged else NOT_CONVERGED)


def _parse_assignments(words: list[str]) -> dict[str, str]:
    pairs = [word.partition("=")[::2] for word in words]
    for name, value in pairs:
        if not value or sum(other == name for other, _ in pairs) > 1:
            raise InputError(f"{name}: give each value once, as NAME=VALUE, in quotes if it has a space")
    return dict(pairs)


def _progress(message: str) -> None:
    say(message, sys.stderr)
