"""The file that --models names."""

import subprocess
import sys

import pytest

from calibrate.parallel.calls import packed
from reinforced_soil import evaluate
from reinforced_soil.core import registry

MODEL = """
import constants
from parts.base import Base
from reinforced_soil import output, register

@register
class Scaled(Base):
    name = "NAME"

    @output("-", "scaled")
    def y(self):
        return constants.scaled(self.x)
"""
BASE = "from reinforced_soil import Input, Model\nclass Base(Model):\n    x = Input('-', 'x')"


@pytest.fixture(autouse=True)
def forget_the_models(monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.setattr(registry, "_MODELS", registry.models())


def write_model(folder, factor):
    (folder / "parts").mkdir(parents=True)
    (folder / "parts/base.py").write_text(BASE)
    (folder / "constants.py").write_text(f"def scaled(x):\n    return {factor} * x")
    (folder / "model.py").write_text(MODEL.replace("NAME", folder.name))
    return folder / "model.py"


def test_each_file_imports_those_beside_it(command, tmp_path):
    double, triple = write_model(tmp_path / "double", 2), write_model(tmp_path / "triple", 3)
    assert command("--models", double, "--models", triple, "list")[0] == 0
    assert [evaluate(name, "y", x=5)["y"] for name in ("double", "triple")] == [10, 15]


def test_a_worker_needs_none_of_the_files(command, tmp_path):
    command("--models", write_model(tmp_path / "double", 2), "list")
    call = packed(lambda model: float(model(x=5).y), (registry.get_model("double"),))
    script = "import sys; from calibrate.parallel.calls import run_packed; print(run_packed(sys.stdin.buffer.read()))"
    assert subprocess.check_output([sys.executable, "-c", script], input=call).strip() == b"10.0"


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("model.py", "\ndef f(:", "model.py, line 2: SyntaxError"),
        ("model.py", "import absent", "model.py, line 1: ModuleNotFoundError: No module named 'absent'"),
        ("model.py", "import json\njson.loads('')", "model.py, line 2: JSONDecodeError"),
        ("constants.py", "\n\n1 / 0", "constants.py, line 3: ZeroDivisionError"),
        ("parts/base.py", "Base = Model", "base.py, line 1: NameError"),
    ],
)
def test_an_error_names_its_file_and_line(command, tmp_path, name, text, message):
    write_model(tmp_path / "mine", 2)
    (tmp_path / "mine" / name).write_text(text)
    status, _, errors = command("--models", "mine/model.py", "list")
    assert status == 2 and message in errors and len(errors.splitlines()) == 1
