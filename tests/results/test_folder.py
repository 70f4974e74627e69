"""A folder is replaced whole or not at all, and nothing of the user's is lost."""

import errno
import itertools
import json
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from calibrate import InputError
from calibrate.results.folder import (
    Contents,
    Kind,
    NotInPlace,
    check_destination,
    read_folder,
    remove_result,
    write_folder,
)
from support import FIXTURES

OLD = {"posterior.nc": b"old", "a.txt": b"old", "figures/old.png": b"old"}
NEW = {"posterior.nc": b"new", "a.txt": b"new", "figures/new.png": b"new"}
RENAMES = len(OLD) + len(NEW) + 2  # with the two manifests
EXAMPLES = {
    Kind.RUN: {"posterior.nc": b"", "inputs/study.toml": b""},
    Kind.ANSWERS: {"posterior.nc": b"", "inputs/study.toml": b"", "questions/study.toml": b""},
    Kind.VERIFICATION: {"verification.json": b""},
    Kind.SIMULATION: {"study.toml": b""},
}


@pytest.fixture
def out(tmp_path):
    write_folder(OLD, tmp_path / "out")
    return tmp_path / "out"


def contents(folder):
    files = {p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file()}
    return {name: content for name, content in files.items() if name != "manifest.json"}


def fail_at(monkeypatch, owner, name, numbers, failure):
    """Make the calls with these numbers, counted from 0, raise `failure`."""
    real, counter = getattr(owner, name), itertools.count()

    def failing(*arguments):
        if next(counter) in numbers:
            raise failure
        return real(*arguments)

    monkeypatch.setattr(owner, name, failing)


def test_a_folder_that_is_not_ours_is_refused(tmp_path):
    (tmp_path / "thesis.tex").write_text("mine")
    with pytest.raises(InputError, match="already holds something"):
        write_folder(NEW, tmp_path)
    assert contents(tmp_path) == {"thesis.tex": b"mine"}


@pytest.mark.parametrize(("old", "new"), list(itertools.product(EXAMPLES, repeat=2)))
def test_a_result_replaces_only_its_own_kind_or_a_run_its_answers(tmp_path, old, new):
    write_folder(EXAMPLES[old], tmp_path)
    if old is new or (old, new) == (Kind.ANSWERS, Kind.RUN):
        write_folder(EXAMPLES[new], tmp_path)
        assert contents(tmp_path) == EXAMPLES[new]
        return
    with pytest.raises(InputError, match=f"holds {old.value}"):
        check_destination(tmp_path, new)
    with pytest.raises(InputError, match=f"holds {old.value}"):
        write_folder(EXAMPLES[new], tmp_path)
    assert contents(tmp_path) == EXAMPLES[old]


def test_the_users_own_files_and_edits_outlive_a_new_run(out):
    mine = {"notes/day1.txt": b"mine", "figures/photo.png": b"mine", "kept-a.txt": b"edited before"}
    for name, content in (mine | {"a.txt": b"edited"}).items():
        (out / name).parent.mkdir(exist_ok=True)
        (out / name).write_bytes(content)
    write_folder(NEW, out)
    assert contents(out) == NEW | mine | {"kept-kept-a.txt": b"edited"}
    assert os.listdir(out.parent) == ["out"]


def test_removing_a_result_spares_the_users_files(out):
    (out / "mine.txt").write_bytes(b"mine")
    remove_result(out)
    assert os.listdir(out) == ["mine.txt"]


def test_a_result_alone_is_removed_with_its_folder_and_may_be_removed_twice(out):
    remove_result(out)
    remove_result(out)
    assert not out.exists()


def test_nothing_is_written_or_deleted_through_a_link_or_outside_the_folder(out, tmp_path):
    (out / "figures").rename(tmp_path / "album")
    (out / "figures").symlink_to(tmp_path / "album")
    manifest = json.loads((out / "manifest.json").read_text())
    manifest["files"]["../album/old.png"] = manifest["files"]["figures/old.png"]
    (out / "manifest.json").write_text(json.dumps(manifest))
    (out / ".calibrate-swap").mkdir()
    (out / ".calibrate-swap/journal.json").write_text('[["taken", "../album/old.png"]]')
    write_folder(NEW, out)
    assert contents(tmp_path / "album") == {"old.png": b"old"} and (out / "kept-figures").is_symlink()
    assert read_folder(out) == Contents(NEW, [])


@pytest.mark.parametrize("inside", [".", "figures"])
def test_a_shell_and_a_log_in_the_folder_carry_on(out, monkeypatch, inside):
    monkeypatch.chdir(out / inside)
    with open(out / "log.txt", "w") as log:
        write_folder({"posterior.nc": b"new"}, out)
        log.write("summary")
    assert (out / inside).samefile(".") and contents(out) == {"posterior.nc": b"new", "log.txt": b"summary"}


@pytest.mark.parametrize("number", range(len(NEW) + 2))
def test_a_full_disk_leaves_the_previous_result(out, monkeypatch, number):
    fail_at(monkeypatch, os, "fsync", [number], OSError(errno.ENOSPC, "full"))
    with pytest.raises(OSError, match="full") as caught:
        write_folder(NEW, out)
    assert caught.value.filename == str(out) and contents(out) == OLD and os.listdir(out.parent) == ["out"]


@pytest.mark.parametrize("number", range(RENAMES))
def test_ctrl_c_at_any_rename_leaves_the_previous_result(out, monkeypatch, number):
    fail_at(monkeypatch, Path, "rename", [number], KeyboardInterrupt())
    with pytest.raises(KeyboardInterrupt):
        write_folder(NEW, out)
    assert contents(out) == OLD and read_folder(out) == Contents(OLD, [])


@pytest.mark.parametrize("number", range(RENAMES))
@pytest.mark.parametrize("failures", [1, 100], ids=["once", "from then on"])
def test_a_failed_rename_keeps_both_results(out, monkeypatch, number, failures):
    with monkeypatch.context() as patch, pytest.raises(NotInPlace) as caught:
        fail_at(patch, Path, "rename", range(number, number + failures), PermissionError(13, "Access is denied"))
        write_folder(NEW, out)
    assert caught.value.kept == out.with_name("out-new") and str(caught.value.kept) in str(caught.value)
    assert read_folder(caught.value.kept) == Contents(NEW, []) and read_folder(out) == Contents(OLD, [])
    write_folder(NEW, out)
    assert contents(out) == NEW


def write_and_die(folder, renames):
    script = f"""
import itertools, os, pathlib, sys
from calibrate.results.folder import write_folder
rename, counter = pathlib.Path.rename, itertools.count(1)
def rename_and_die(*paths):
    rename(*paths)
    if next(counter) == {renames}:
        os._exit(9)
pathlib.Path.rename = rename_and_die
write_folder({NEW}, pathlib.Path(sys.argv[1]))
"""
    assert subprocess.run([sys.executable, "-c", script, folder], check=False).returncode == 9


@pytest.mark.parametrize("renames", range(1, RENAMES))
def test_after_a_kill_a_reader_sees_the_previous_result_and_changes_nothing(out, renames):
    (out / "a.txt").write_bytes(b"edited")
    write_and_die(out, renames)
    left = contents(out)
    assert read_folder(out) == Contents(OLD | {"a.txt": b"edited"}, ["a.txt"]) and contents(out) == left
    write_folder(NEW, out)
    assert contents(out) == NEW | {"kept-a.txt": b"edited"}


def test_after_the_last_rename_the_new_result_counts(out):
    write_and_die(out, RENAMES)
    assert read_folder(out) == Contents(NEW, [])


def test_a_first_write_that_was_killed_is_no_result_and_no_obstacle(tmp_path):
    write_and_die(tmp_path, len(NEW))
    with pytest.raises(InputError, match="not a run's folder"):
        read_folder(tmp_path)
    write_folder(OLD, tmp_path)
    assert contents(tmp_path) == OLD


def test_writers_and_readers_take_turns(out):
    def write(files):
        for _ in range(20):
            write_folder(files, out)

    with ThreadPoolExecutor() as pool:
        writers = [pool.submit(write, files) for files in (OLD, NEW)]
        while not all(each.done() for each in writers):
            assert read_folder(out) in (Contents(OLD, []), Contents(NEW, []))
    assert [each.exception() for each in writers] == [None, None]
    assert contents(out) in (OLD, NEW) and os.listdir(out.parent) == ["out"]


@pytest.mark.parametrize("stored", sorted((FIXTURES / "format-1").glob("*/manifest.json")), ids=lambda p: p.parent.name)
def test_a_released_folder_opens_and_can_be_replaced(stored, tmp_path):
    out = shutil.copytree(stored.parent, tmp_path / "out")
    assert read_folder(out).edited == []
    write_folder(NEW, out)
    assert contents(out) == NEW and not (out / "inputs").exists()


@pytest.mark.parametrize("successor_arrived", [False, True])
def test_what_the_release_left_after_a_kill_opens_and_is_cleared_away(out, tmp_path, successor_arrived):
    (out / "mine.txt").write_bytes(b"mine")
    previous = out.rename(tmp_path / ".out.previous")
    if successor_arrived:
        shutil.copytree(previous, out)
    assert read_folder(out) == Contents(OLD, []) and previous.exists()
    write_folder(NEW, out)
    assert contents(out) == NEW | {"mine.txt": b"mine"} and os.listdir(tmp_path) == ["out"]
