"""`design` writes the printable files first, and makes the rest in other processes."""

import json
import subprocess
import sys

import pytest

import gearcad
from gearcad.checks.result import usable_train
from gearcad.cli.app import run
from gearcad.export.builds.stored import stored_build
from gearcad.report.contact import REPORTED_LOADS, ContactSection, contact_pieces
from tests.support.designs import simple

DESIGN = ["design", "--layout", "pair", "--ratio", "2", "--peak-torque", "0.5", "--bare", "--printer", "fdm-0.4", "-o"]


def test_a_run_that_is_killed_after_the_printable_files_leaves_a_whole_build(tmp_path):
    folder = tmp_path / "out"
    gearcad.build(simple(12, 12, 36)).export(folder)
    command = [sys.executable, "-m", "gearcad", *DESIGN, str(folder)]
    with subprocess.Popen(command, stderr=subprocess.PIPE, stdout=subprocess.DEVNULL, encoding="utf-8") as process:
        news = next(line for line in process.stderr if line.startswith("Ready to print"))
        process.kill()
        process.stderr.read()  # ends only when every process of the run has
    assert str(folder / "parts.3mf") in news
    assert folder / "parts.3mf" in stored_build(folder).files
    assert not list(folder.rglob("sun.*"))

    printed = (folder / "parts.3mf").stat()
    assert run(["build", str(folder / "design.toml"), "-o", str(folder)]) == 0
    assert folder / "assembly.step" in stored_build(folder).files
    assert (folder / "parts.3mf").stat().st_ino == printed.st_ino


def test_nothing_is_written_early_if_a_later_file_is_in_the_way(tmp_path, capfd):
    (tmp_path / "report.html").write_text("mine")
    assert run([*DESIGN, str(tmp_path), "--json"]) == 2
    printed = capfd.readouterr()
    assert "report.html exists" in json.loads(printed.out)["findings"][0]["message"]
    assert "Ready to print" not in printed.err
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("report.html", "mine")]


def test_the_pieces_of_the_reports_contact_add_up_to_the_whole_analysis():
    table = simple(12, 12, 36, planets=2, face_width=3, load={"output_torque": 3}, mounting={"pin_errors": [30, 0]})
    whole = ContactSection.of(gearcad.analyze(table, load=REPORTED_LOADS))
    joined = ContactSection.joined([piece() for piece in contact_pieces(usable_train(gearcad.check(table)))], 1)
    assert (joined.contacts, joined.gearbox) == (whole.contacts, whole.gearbox)
    assert [picture for _, picture in joined.sets] == [picture for _, picture in whole.sets]
    assert set(joined.findings) == set(whole.findings) != set()


WORK = """
import os
from gearcad.batch.background import Background
from gearcad.spec.findings import GearcadError, bad_input

def refuse(message):
    raise bad_input(message)

os.sched_getaffinity = lambda _: {0, 1}
for work, arguments in ((os.getppid, ()), (refuse, ("no",)), (os._exit, (1,))):
    with Background(work, ["no_such_module"]) as background:
        try:
            print(background.start(*arguments).result() == os.getpid())
        except GearcadError as failure:
            print(type(failure).__name__, failure.findings[0].code)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere the work is done in the same process")
def test_another_process_returns_its_result_its_error_or_its_death():
    done = subprocess.run([sys.executable, "-c", WORK], capture_output=True, encoding="utf-8")
    assert done.stdout.splitlines() == ["True", "InputError input", "DesignError internal"], done.stderr
