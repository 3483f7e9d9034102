"""Kills, full disks, rival writers, and the limits."""

import os
import signal
import stat
import subprocess
import sys
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import phigs
from phigs import elements as el
from phigs.archive import limits
from tests.phigs.archive import tools as tools

posix = pytest.mark.skipif(os.name != "posix", reason="needs fork, signals, links and resource limits")

OLD = {"old": [el.Label(1)]}


def save(path, structures):
    phigs.save(path, phigs.Store.from_structures(structures))


def python(program, *arguments):
    return subprocess.Popen([sys.executable, "-c", program, *map(str, arguments)], stdout=subprocess.PIPE, text=True)


# Forks a writer for each call into the system that a write makes, and kills it just before that call.
KILLER = """
import itertools, os, pathlib, signal, sys
import numpy as np
import phigs

path = pathlib.Path(sys.argv[1])
old = path.read_bytes()
store = phigs.Store.from_structures({n: [phigs.elements.Polymarker(np.ones((999, 3)))] for n in range(3)})
for write in (lambda: phigs.save(path, store), lambda: phigs.Archive(path).add(store)):
    write()
    new, outcomes = path.read_bytes(), ""
    for moment in itertools.count():
        path.write_bytes(old)
        if not os.fork():
            calls = itertools.count()
            names = {"open", "write", "writelines", "flush", "fsync", "chmod", "replace", "unlink", "flock", "close"}
            def die(frame, event, function):
                if event == "c_call" and function.__name__ in names and next(calls) == moment:
                    os.kill(os.getpid(), signal.SIGKILL)
            sys.setprofile(die)
            write()
            os._exit(0)
        status = os.wait()[1]
        outcomes += {old: "o", new: "n"}.get(path.read_bytes(), "?")
        if not status:
            break
    print(outcomes)
    path.write_bytes(old)
"""


@posix
def test_a_kill_at_any_moment_leaves_the_old_file_or_the_new_and_no_lock(tmp_path):
    save(tmp_path / "a", OLD)
    of_save, of_add = python(KILLER, tmp_path / "a").communicate(timeout=120)[0].split()
    for outcomes in (of_save, of_add):
        assert outcomes.count("o") > 10
        assert set(outcomes.lstrip("o")) == {"n"}


@posix
@pytest.mark.parametrize("name", ["a.phigs", "a.json"])
def test_a_full_disk_leaves_the_old_file_and_nothing_else(tmp_path, name):
    import resource

    path, store = tmp_path / name, phigs.Store.from_structures({1: [el.ApplicationData(bytes(2**23))]})
    save(path, OLD)
    before, handler = resource.getrlimit(resource.RLIMIT_FSIZE), signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2**22, before[1]))
    try:
        for write in (lambda: phigs.save(path, store), lambda: phigs.Archive(path).add(store)):
            with pytest.raises(phigs.FileError, match=f"cannot write .*{name}: file too large"):
                write()
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
        signal.signal(signal.SIGXFSZ, handler)
    assert (phigs.load(path).store, list(tmp_path.iterdir())) == (OLD, [path])


ADDER = """
import pathlib, sys, time
import phigs

path, name = pathlib.Path(sys.argv[1]), sys.argv[2]
path.with_name(f"ready-{name}").touch()
while len(list(path.parent.glob("ready-*"))) < 3:
    time.sleep(0.001)
for number in range(25):
    phigs.Archive(path).add(phigs.Store.from_structures({f"{name}{number}": [], f"spare {name}": []}))
    phigs.Archive(path).delete(f"spare {name}")
"""


@posix
def test_processes_that_change_one_archive_lose_nothing(tmp_path):
    (tmp_path / "link").symlink_to("a")  # neither name leads to a file yet
    adders = [python(ADDER, tmp_path / path, name) for path, name in (("a", "x"), ("a", "y"), ("link", "z"))]
    assert [(adder.communicate(timeout=120), adder.returncode)[1] for adder in adders] == [0, 0, 0]
    assert set(phigs.Archive(tmp_path / "a")) == {f"{name}{number}" for name in "xyz" for number in range(25)}
    assert list(tmp_path.glob(".*")) == []


def test_threads_that_share_an_archive_lose_nothing(tmp_path):
    archive = phigs.Archive(tmp_path / "a", create=True)

    def add(number):
        archive.add(phigs.Store.from_structures({number: [el.Label(number)]}))
        return archive.retrieve(phigs.Store(), number)

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(add, range(40))) == [(number,) for number in range(40)]
    assert list(archive) == list(range(40))


@posix
def test_saving_and_adding_keep_permissions_and_follow_a_link(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.touch()
    real.chmod(0o604)
    link.symlink_to(real)
    save(link, OLD)
    phigs.Archive(link).add(phigs.Store.from_structures({2: []}))
    assert (link.is_symlink(), stat.S_IMODE(real.stat().st_mode), list(phigs.Archive(real))) == (
        True,
        0o604,
        [2, "old"],
    )


@posix
def test_an_archive_goes_through_a_pipe(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    writer = threading.Thread(target=save, args=[tmp_path / "pipe", OLD])
    writer.start()
    assert phigs.load(tmp_path / "pipe").store == OLD
    writer.join()


@posix
def test_the_systems_refusals_are_clear_errors(tmp_path):
    (tmp_path / "loop").symlink_to("loop")
    for path, reason in [
        (tmp_path / "no" / "a", "no such file or directory"),
        (tmp_path, "is a directory"),
        (tmp_path / "loop", "too many levels of symbolic links"),
        (tmp_path / ("n" * 300), "file name too long"),
    ]:
        for call in (phigs.load, phigs.check, lambda path: save(path, OLD), lambda p: phigs.Archive(p, create=True)):
            with pytest.raises(phigs.FileError, match=f"cannot (read|write) .*{path.name}: {reason}"):
                call(path)


@posix
@pytest.mark.parametrize(("start", "size"), [(tools.header(), 64 * 2**30 + 1), (b"{", 2 * 2**30 + 1)])
def test_a_file_past_the_limit_is_refused_unread(tmp_path, start, size):
    (tmp_path / "a").write_bytes(start)
    os.truncate(tmp_path / "a", size)  # sparse, so it takes no room
    with pytest.raises(phigs.LimitError, match=f"is too large: it has {size:,} bytes"):
        phigs.load(tmp_path / "a")
    (tmp_path / "a").unlink()


@pytest.mark.parametrize("limit", ["ARRAY_BYTES", "CONTENT_BYTES", "FILE_BYTES"])
def test_what_could_not_be_loaded_is_not_saved(tmp_path, monkeypatch, limit):
    structures = {"big": [el.Polymarker(np.zeros((1000, 3))), el.ApplicationData(bytes(24000))]}
    save(tmp_path / "a", structures)
    monkeypatch.setattr(limits, limit, 23999)
    for call in (lambda: phigs.load(tmp_path / "a"), lambda: save(tmp_path / "b", structures)):
        with pytest.raises(phigs.LimitError, match="past the limit of 23,999"):
            call()
    assert not (tmp_path / "b").exists()


def test_a_length_that_is_only_claimed_is_never_allocated(tmp_path):
    sound = tools.write({1: [{"Polymarker": [{"array": ["float64", [2, 3], 0]}]}]}, blobs={1: [bytes(48)]})
    lists = b"\xdd\x00\x01\x00\x00" * 500 + bytes(2**16)
    for data in (
        sound.replace(b"\xc6\x00\x00\x00\x30", b"\xc6\x70\x00\x00\x30"),
        sound.replace(b"record\xce\x00", b"record\xce\x70"),
        tools.assemble([tools.record(lists)], {1: []}),
    ):
        (tmp_path / "a").write_bytes(data)
        tracemalloc.start()
        try:
            with pytest.raises(phigs.ArchiveError):
                phigs.load(tmp_path / "a")
            assert tracemalloc.get_traced_memory()[1] < 2**22
        finally:
            tracemalloc.stop()


def test_a_raster_past_the_limit_is_refused(tmp_path):
    (tmp_path / "a").write_bytes(tools.write({}, {"size": [10**6, 10**6]}))
    with pytest.raises(phigs.LimitError, match=r"the workstation: .*past the limit"):
        phigs.load(tmp_path / "a")
