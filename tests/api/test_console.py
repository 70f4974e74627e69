"""What the command prints when it fails, and on a narrow code page."""

import errno
import io
import sys

import pytest

import calibrate
from calibrate.cli.console import printable
from calibrate.inference.sampling.ensemble import Ensemble
from calibrate.likelihood.likelihood import Likelihood
from support import REFERENCE, ROOT


@pytest.mark.parametrize(
    ("failure", "cause"),
    [
        (KeyboardInterrupt(), "interrupted"),
        (MemoryError(), "out of memory"),
        (OSError(errno.ENOSPC, "No space left", "out"), "out: No space left"),
        (OSError("two\nlines."), "two lines"),
    ],
)
def test_a_failure_is_one_line_with_its_notes(command, monkeypatch, failure, cause):
    def fail(*arguments, **options):
        failure.add_note("The posterior is in out.")
        raise failure

    monkeypatch.setitem(vars(calibrate), "fit", fail)
    assert command("fit", "apsr") == (1, "", f"error: {cause}. The posterior is in out.\n")


def test_ctrl_c_inside_the_sampler_prints_no_dump(command, monkeypatch):
    advance = Ensemble.advance

    def interrupt(*arguments):
        raise KeyboardInterrupt

    def advance_and_be_interrupted(*arguments):
        monkeypatch.setattr(Likelihood, "means", interrupt)
        return advance(*arguments)

    monkeypatch.setattr(Ensemble, "advance", advance_and_be_interrupted)
    status, printed, errors = command("run", REFERENCE)
    assert (status, printed) == (1, "") and errors.endswith("\nerror: interrupted\n") and "Traceback" not in errors


@pytest.mark.parametrize(
    ("text", "encoding", "shown"),
    [
        ("−0.54 ± 0.1\u00a0kN/m³", "cp1252", "-0.54 ± 0.1 kN/m³"),
        ("−0.54 ± 0.1\u00a0kN/m³", "ascii", "-0.54 +/- 0.1 kN/m^3"),
        ("δ = 22°, ν_m, Δ, 10⁻¹², −∞…", "ascii", "delta = 22 deg, nu_m, Delta, 10^-12, -inf..."),
        ("reports/ил", "cp1252", r"reports/\u0438\u043b"),
        ("reports/ил −1", "cp1251", "reports/ил -1"),
        ("δ −1 m³\x1b[31m\udcff", "utf-8", r"δ −1 m³\x1b[31m\udcff"),
    ],
)
def test_what_a_code_page_lacks_is_spelled_out(text, encoding, shown):
    assert printable(text, encoding) == shown


# These hold words to recognise in a user's file, which are never printed.
VOCABULARIES = (
    "tables/durations.py",
    "tables/encodings.py",
    "tables/headers.py",
    "tables/labels.py",
    "tables/time_units.py",
    "starter/words.py",
)


def test_every_character_of_the_product_has_a_spelling():
    paths = [
        path for pattern in ("calibrate/**/*.py", "models/**/*.py", "data/*/*.toml") for path in ROOT.glob(pattern)
    ]
    paths = [path for path in paths if not any(map(path.match, VOCABULARIES))]
    characters = {each for path in paths for each in path.read_text(encoding="utf-8") if not each.isascii()}
    spellings = {each: printable(each, "ascii") for each in characters}
    assert "−" in spellings and not {each for each, text in spellings.items() if "\\" in text or "?" in text}


def test_a_command_prints_on_an_ascii_console(command, monkeypatch):
    console = io.TextIOWrapper(io.BytesIO(), "ascii")
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", console)
        assert command("run", "apsr", "--check")[0] == 0
    assert b" deg" in console.buffer.getvalue() and b"?" not in console.buffer.getvalue()
