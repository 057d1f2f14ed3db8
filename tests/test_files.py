"""A failed or interrupted write leaves the old file whole."""

import errno
import os
import signal
import subprocess
import sys

import pytest

from relax import InputError, Instance, Item, formats
from relax.files import check_target, replacing, write_text
from tests.support import ROOT

posix = pytest.mark.skipif(os.name != "posix", reason="it needs links, modes or signals")


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "result.json"
    path.write_text("old")
    return path


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def test_a_write_replaces_the_file_and_leaves_nothing_else(old):
    write_text(old, "né\r\n")
    assert old.read_bytes() == "né\r\n".encode()
    assert list(old.parent.iterdir()) == [old]


@pytest.mark.parametrize(
    ("fault", "seen"),
    [
        (KeyboardInterrupt(), KeyboardInterrupt),
        (ZeroDivisionError(), ZeroDivisionError),
        (OSError(errno.ENOSPC, "No space left on device"), InputError),
    ],
)
def test_a_fault_half_way_leaves_the_old_file(old, fault, seen):
    with pytest.raises(seen), replacing(old) as scratch:
        scratch.write_text("ha")
        raise fault
    assert contents(old.parent) == {"result.json": "old"}


def run_python(code, *arguments):
    command = [sys.executable, "-c", f"import os, sys; from relax.files import *\n{code}"]
    return subprocess.run([*command, *arguments], capture_output=True, text=True, cwd=ROOT)


@posix
def test_a_process_that_dies_half_way_leaves_the_old_file(old):
    code = "with replacing(sys.argv[1]) as new: new.write_text('ha'); os.kill(os.getpid(), 9)"
    assert run_python(code, old).returncode == -signal.SIGKILL
    assert old.read_text() == "old"


@posix
def test_a_write_that_the_system_cuts_short_leaves_the_old_file(old):
    code = "import resource as r; r.setrlimit(r.RLIMIT_FSIZE, (9, 9))\n"
    outcome = run_python(code + "write_text(sys.argv[1], 'x' * 99)", old)
    assert "result.json: cannot write it: File too large" in outcome.stderr
    assert contents(old.parent) == {"result.json": "old"}


def test_an_instance_that_cannot_be_written_leaves_the_old_file(old):
    with pytest.raises(InputError, match="callable cannot be written"):
        formats.write(Instance([Item.oracle(abs, max=3)], 1), old)
    assert contents(old.parent) == {"result.json": "old"}


@posix
def test_a_link_and_a_mode_are_kept(old):
    old.chmod(0o600)
    (link := old.with_name("link")).symlink_to(old)
    write_text(link, "new")
    assert (link.is_symlink(), old.read_text(), old.stat().st_mode & 0o777) == (True, "new", 0o600)


@posix
def test_a_pipe_is_written_to():
    assert run_python("write_text('/dev/stdout', 'new')").stdout == "new"


@posix
@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_an_input_is_no_target_under_any_name(old, link):
    link(old, other := old.with_name("other"))
    check_target(old, ["700", old.with_name("absent")])
    with pytest.raises(InputError, match="this is the input"):
        check_target(other, [old])


@pytest.mark.parametrize("name", [".", "absent/file", "result.json/file", "x" * 5000])
def test_a_target_that_cannot_be_written_is_refused(old, name):
    for attempt in check_target, lambda path: write_text(path, "new"):
        with pytest.raises(InputError, match="cannot write it"):
            attempt(old.parent / name)
