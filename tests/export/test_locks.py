"""Runs that meet in one folder, runs that are killed, and folders that lead elsewhere."""

import hashlib
import json
import os
import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

import gearcad
from gearcad.export import locks
from gearcad.export.builds.stored import save
from gearcad.export.folder import LEDGER, write_files, write_folder
from tests.support.designs import ROOT

# Writes two files, and stops before the second until its input is closed.
STALLED_WRITER = """
import sys, pathlib, gearcad.export.folder as folder
write = folder._write
def stalled(path, data):
    if path.name == "second.stl":
        print("stalled", flush=True)
        sys.stdin.read()
    write(path, data)
folder._write = stalled
folder.write_folder(pathlib.Path(sys.argv[1]), {"stl/first.stl": b"1", "stl/second.stl": b"2"})
"""


@contextmanager
def stalled_writer(folder):
    command = [sys.executable, "-c", STALLED_WRITER, str(folder)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, cwd=ROOT) as process:
        assert process.stdout.readline() == "stalled\n"
        yield process


def entries(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*"))


def test_a_second_build_waits_says_so_and_then_replaces_the_first(tmp_path):
    command = [sys.executable, "-m", "gearcad", "build", "models/pair.toml", "--formats", "stl", "-o", str(tmp_path)]
    with (
        stalled_writer(tmp_path) as first,
        subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, cwd=ROOT) as second,
    ):
        assert any("Waiting for it" in line for line in second.stderr)
        assert not (tmp_path / "design.toml").exists()
        first.stdin.close()
        assert (first.wait(), second.wait()) == (0, 0)
    assert entries(tmp_path) == [LEDGER, "design.toml", "manifest.json", "stl", "stl/pinion.stl", "stl/wheel.stl"]


def test_a_wait_that_does_not_end_is_a_refusal(tmp_path, monkeypatch):
    monkeypatch.setattr(locks, "_LONGEST_WAIT", 0)
    with locks.locked(tmp_path), pytest.raises(gearcad.InputError, match="still writing"):
        write_folder(tmp_path, {"a.stl": b""})
    assert entries(tmp_path) == []


def test_many_builds_at_once_leave_one_design(tmp_path):
    def build(folder, number):
        save(folder, {"design.toml": b"# %d" % number, **{f"stl/{number}-{part}.stl": b"" for part in range(3)}})

    for attempt in range(5):
        folder = tmp_path / str(attempt)
        with ThreadPoolExecutor(6) as pool:
            list(pool.map(build, [folder] * 6, range(6)))
        winner = (folder / "design.toml").read_text()[2:]
        assert entries(folder) == [LEDGER, "design.toml", "stl", *(f"stl/{winner}-{part}.stl" for part in range(3))]
    assert len(list(tmp_path.iterdir())) == 5


@pytest.mark.parametrize("existing", [False, True])
def test_the_next_run_clears_a_killed_runs_scratch_but_not_a_live_ones_or_a_users(existing, tmp_path):
    folder = tmp_path / "out"
    if existing:
        folder.mkdir()
    mine = [".gearcad-0123456789abcdef", ".gearcad-settings"]
    for name in mine:
        (tmp_path / name).mkdir()
    with stalled_writer(folder) as process:
        during = entries(tmp_path)
        assert any(name.endswith("first.stl") for name in during)
        write_folder((folder if existing else tmp_path) / "other", {"a.stl": b""})
        assert set(during) < set(entries(tmp_path))
        process.kill()
    write_folder(folder, {"b.stl": b""})
    assert [name for name in entries(tmp_path) if "other" not in name] == [*mine, "out", f"out/{LEDGER}", "out/b.stl"]


@pytest.mark.parametrize("name", ["../a", "stl/../../a", "..\\a", "C:a", "stl//a", "stl/.. /a", ""])
def test_the_writer_refuses_a_path_that_leaves_its_folder(name, tmp_path):
    for path in (name, str(tmp_path / "a")):
        with pytest.raises(gearcad.InputError, match="outside"):
            write_folder(tmp_path / "out", {"fine.stl": b"", path: b""})
    assert entries(tmp_path) == []


def test_links_and_a_tampered_ledger_reach_nothing_outside(tmp_path):
    folder, precious = tmp_path / "out", tmp_path / "elsewhere" / "a.stl"
    folder.mkdir()
    precious.parent.mkdir()
    precious.write_bytes(b"mine")
    (folder / "stl").symlink_to(precious.parent)
    (folder / "link.stl").symlink_to(precious)
    names = ("stl/a.stl", "link.stl", "../elsewhere/a.stl", str(precious))
    (folder / LEDGER).write_text(json.dumps({name: [hashlib.sha256(b"mine").hexdigest()] for name in names}))
    for name in (*names, "stl/new.stl"):
        with pytest.raises(gearcad.InputError, match="Nothing was written"):
            write_folder(folder, {name: b"new"})
    save(folder, {"design.toml": b""})
    (folder / locks.FOLDER_LOCK).symlink_to(precious.parent / "lock")
    with pytest.raises(gearcad.InputError, match="did not write it"):
        save(folder, {"design.toml": b""})
    assert entries(precious.parent) == ["a.stl"]
    assert precious.read_bytes() == b"mine"


def test_the_output_folder_itself_may_be_a_link(tmp_path):
    (tmp_path / "real").mkdir()
    (tmp_path / "out").symlink_to(tmp_path / "real")
    write_folder(tmp_path / "out", {"stl/a.stl": b"1"})
    assert (tmp_path / "real" / "stl" / "a.stl").read_bytes() == b"1"


def test_outputs_and_the_folder_that_they_are_made_in_have_ordinary_permissions(tmp_path):
    before = os.umask(0o002)
    try:
        write_folder(tmp_path / "out", {"stl/a.stl": b""})
        write_folder(tmp_path / "out", {"step/a.step": b""})
        write_files({tmp_path / "best.toml": ""})
        with locks.scratch_folder(tmp_path):
            modes = {(path.is_dir(), stat.S_IMODE(path.stat().st_mode)) for path in tmp_path.rglob("*")}
    finally:
        os.umask(before)
    assert modes == {(True, 0o775), (False, 0o664)}
