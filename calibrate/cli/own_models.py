"""Runs the file of a user's own models that `--models` names."""

import runpy
import sys
import traceback
from pathlib import Path

from ..common.errors import InputError


def load_models(path: Path) -> None:
    """Run a file of user-defined models. It may import other files in its folder."""
    if not path.is_file():
        raise InputError(f"{path}: no such file")
    import reinforced_soil  # noqa: F401  (first, so that no file of the user's can shadow it or NumPy)

    folder, already_imported = path.resolve().parent, set(sys.modules)
    sys.path.insert(0, str(folder))
    try:
        runpy.run_path(str(path))
    except Exception as error:
        raise InputError(_describe_error(error, path)) from error
    finally:
        # At the end of sys.path, the folder still allows imports inside functions, and shadows no library.
        sys.path.remove(str(folder))
        sys.path.append(str(folder))
        # Code from a module that is not in sys.modules is sent to workers whole, so they need none of these files.
        beside = [name for name in set(sys.modules) - already_imported if _is_from(folder, name)]
        for name in beside:
            del sys.modules[name]


def _is_from(folder: Path, name: str) -> bool:
    """Return whether the module was imported from `folder` itself. A virtual environment under it does not count."""
    top = name.partition(".")[0]
    if top == "calibrate":
        return False
    module = sys.modules.get(top)
    places = [getattr(module, "__file__", None), *getattr(module, "__path__", [])]
    return any(Path(place).parent == folder for place in places if place)


def _describe_error(error: Exception, path: Path) -> str:
    """Return the error's message, located at the last line of the user's code in its traceback."""
    if isinstance(error, SyntaxError) and error.filename and error.lineno:
        return f"{error.filename}, line {error.lineno}: {type(error).__name__}: {error.msg}"
    place, folder = str(path), path.resolve().parent
    for frame, line in traceback.walk_tb(error.__traceback__):
        file = Path(frame.f_code.co_filename)
        package = frame.f_globals.get("__package__") or ""
        if file == path or file.parent == folder.joinpath(*package.split(".")):
            place = f"{file}, line {line}"
    return f"{place}: {type(error).__name__}: {error}"
