import inspect
import re

import pytest

import calibrate

FUNCTIONS = [getattr(calibrate, name) for name in calibrate.__all__ if name.islower()]


@pytest.mark.parametrize("function", [*FUNCTIONS, calibrate.Run.save], ids=lambda each: each.__name__)
def test_a_public_function_documents_each_argument(function):
    section = inspect.getdoc(function).partition("Args:\n")[2].partition("\n\n")[0]
    arguments = [name for name in inspect.signature(function).parameters if name != "self"]
    assert re.findall(r"^    (\w+): \S", section, re.MULTILINE) == arguments
