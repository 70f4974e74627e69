import sys
import warnings

import pytest

import calibrate
from calibrate import cli
from support import REFERENCE


@pytest.fixture
def command(monkeypatch, capsys, tmp_path):
    """Run the command line in an empty folder. Returns its exit status, standard output and standard error."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(warnings, "showwarning", warnings.showwarning)  # the command replaces it

    def run(*words):
        monkeypatch.setattr(sys, "argv", ["calibrate", *map(str, words)])
        with pytest.raises(SystemExit) as stop:
            cli.main()
        return stop.value.code, *capsys.readouterr()

    return run


@pytest.fixture(scope="session")
def reference_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reference") / "run"
    calibrate.run(REFERENCE, folder)
    return folder
