"""Whole commands on inputs just under each limit, and on some over one, in 3 GB of address space. Needs Linux."""

import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np
import openpyxl
import tomlkit

from calibrate.common import limits

from .common import Rows

_HEADER = "normal_stress [kPa],shear_stress [kPa]"
_DELTA = {"prior": "uniform", "low": "10 deg", "high": "40 deg"}
_BOX = {"model": "interface_shear", "soil": "sand", "reinforcement": "sheet"}
_TEST = _BOX | {"data": "data", "noise": {"shear_stress": {"cov": 0.05}}}
_PLAIN_NOISE = {"shear_stress": {"cov": 0.05, "correlation": "none"}}
_CHECK = ["run", "study.toml", "--check"]
_SHORT_RUN = ["run", "study.toml", "--ess", "100", "--max-steps", "10"]
_FINISHED = (0, 3)  # 3: not converged, as the short runs are
_CAPPED = """
import resource, subprocess, sys, time
resource.setrlimit(resource.RLIMIT_AS, (3 * 2**30, 3 * 2**30))
start = time.perf_counter()
done = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024, done.returncode)
"""


def _readings(count: int) -> Iterable[tuple[float, float]]:
    normal = np.linspace(25, 400, count)
    shear = 0.4 * normal * (1 + 0.05 * np.random.default_rng(0).standard_normal(count))
    return zip(normal.tolist(), shear.tolist(), strict=True)


def _csv(path: Path, count: int, unused_columns: int = 0, title: str = "") -> None:
    with path.open("w", encoding="utf-8", newline="\r\n") as file:
        file.write(title + _HEADER + "".join(f",c{n}" for n in range(unused_columns)) + "\n")
        file.writelines(f"{normal:.4f},{shear:.3f}{',1.5' * unused_columns}\n" for normal, shear in _readings(count))


def _study(folder: Path, tests: dict[str, Any], predictions: dict[str, Any] | None = None) -> None:
    materials = {"soils": {"sand": {}}, "reinforcements": {"sheet": {}}}
    study = {"format": 1, "origin": "simulated", **materials, "interfaces": {"sand": {"sheet": {"delta": _DELTA}}}}
    study |= {"tests": tests, "predictions": predictions or {}}
    (folder / "study.toml").write_text(tomlkit.dumps(study))


def most_cells(folder: Path) -> list[str]:
    # One character beyond the first 65,536 makes Python hold the whole text at four bytes a character.
    _csv(folder / "data", limits.ROWS - 10, limits.CELLS // limits.ROWS - 1, title="# \N{TEST TUBE}\n")
    _study(folder, {"box": _TEST})
    return _CHECK


def most_columns(folder: Path) -> list[str]:
    _csv(folder / "data", limits.CELLS // limits.COLUMNS - 10, limits.COLUMNS - 2)
    _study(folder, {"box": _TEST})
    return _CHECK


def one_huge_line(folder: Path) -> list[str]:
    (folder / "data").write_text(f"{_HEADER}\n50,20\n" + "1.25," * (limits.CELLS - 100))
    _study(folder, {"box": _TEST})
    return _CHECK


def largest_workbook(folder: Path) -> list[str]:
    """A sheet with as many rows as Excel allows, written as XML because openpyxl would take minutes."""
    openpyxl.Workbook().save(folder / "empty.xlsx")
    count, sheet = 2**20 - 1, "xl/worksheets/sheet1.xml"
    unused = "<c><v>1.2345678901234567</v></c>" * ((limits.UNPACKED_BYTES // count - 70) // 32)
    header = "".join(f'<c t="inlineStr"><is><t>{name}</t></is></c>' for name in _HEADER.split(","))
    with zipfile.ZipFile(folder / "empty.xlsx") as empty, zipfile.ZipFile(folder / "data", "w") as book:
        book.compression = zipfile.ZIP_DEFLATED
        for name in set(empty.namelist()) - {sheet}:
            book.writestr(name, empty.read(name))
        with book.open(sheet, "w") as file:
            file.write(b'<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>')
            file.write(f"<row>{header}</row>".encode())
            for normal, shear in _readings(count):
                file.write(f"<row><c><v>{normal:.4f}</v></c><c><v>{shear:.3f}</v></c>{unused}</row>".encode())
            file.write(b"</sheetData></worksheet>")
    _study(folder, {"box": _TEST})
    return _CHECK


def most_data_in_one_test(folder: Path) -> list[str]:
    curves = [{"data": f"data{n}", "specimen": f"s{n}"} for n in range(limits.TEST_ROWS // limits.ROWS)]
    for curve in curves:
        _csv(folder / curve["data"], limits.ROWS - 10, limits.CELLS // limits.ROWS - 1)
    _study(folder, {"box": _TEST | {"curves": curves}})
    return _SHORT_RUN


def most_readings(folder: Path, tests: int = 1) -> list[str]:
    _csv(folder / "data", limits.FITTED_READINGS)
    test = _TEST | {"rows": {"points": limits.FITTED_READINGS}, "model_error": "inferred", "scatter": "inferred"}
    _study(folder, {f"box{n}": test for n in range(tests)})
    return _SHORT_RUN


def most_readings_in_each_of_100_tests(folder: Path) -> list[str]:
    return most_readings(folder, tests=100)


def most_readings_in_curves_of_40(folder: Path) -> list[str]:
    _csv(folder / "data", 40)
    _study(folder, {f"box{n}": _TEST | {"noise": _PLAIN_NOISE} for n in range(limits.FITTED_READINGS // 40)})
    return ["run", "study.toml", "--ess", "500", "--max-steps", "20"]


def most_parameters(folder: Path) -> list[str]:
    test = {"model": "interface_shear", "delta": _DELTA, "normal_stress": "100 kPa", "noise": _PLAIN_NOISE}
    test["observed"] = {"shear_stress": "40 kPa"}
    _study(folder, {f"box{n}": test for n in range(limits.PARAMETERS - 1)})
    # Enough steps to store as many draws as a run ever does, and to thin them.
    return ["run", "study.toml", "--ess", "100", "--max-steps", "130"]


def most_parameters_and_readings(folder: Path) -> list[str]:
    count = limits.FITTED_READINGS // limits.PARAMETERS
    _csv(folder / "data", count)
    test = _TEST | {"delta": _DELTA, "rows": {"points": count}, "noise": _PLAIN_NOISE}
    _study(folder, {f"box{n}": test for n in range(limits.PARAMETERS - 1)})
    return _SHORT_RUN


def most_predicted_rows(folder: Path) -> list[str]:
    _csv(folder / "data", 4)
    stresses = [f"{10 + n} kPa" for n in range(limits.SWEEP_ROWS)]
    sweep = _BOX | {"output": "shear_stress", "normal_stress": stresses, "scatter": 0.05, "model_error": {"cov": 0.1}}
    _study(folder, {"box": _TEST}, {f"sweep{n}": sweep for n in range(limits.PREDICTED_ROWS // limits.SWEEP_ROWS)})
    return ["run", "study.toml"]


CASES = (
    most_cells,
    most_columns,
    one_huge_line,
    largest_workbook,
    most_data_in_one_test,
    most_readings,
    most_readings_in_each_of_100_tests,
    most_readings_in_curves_of_40,
    most_parameters,
    most_parameters_and_readings,
    most_predicted_rows,
)


def measure(cases: Iterable[Callable[[Path], list[str]]] = CASES) -> Rows:
    for case in cases:
        with tempfile.TemporaryDirectory() as folder:
            command = [sys.executable, "-c", _CAPPED, sys.executable, "-m", "calibrate", *case(Path(folder))]
            done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
        seconds, megabytes, status = map(float, done.stdout.split())
        last_words = done.stderr.strip().rpartition("\n")[2]
        outcome = "done" if status in _FINISHED else last_words
        yield {"input": case.__name__.replace("_", " "), "seconds": seconds, "MB": megabytes, "outcome": outcome}
