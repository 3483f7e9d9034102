import errno
import os
import stat
import subprocess
import sys
import threading
from contextlib import ExitStack

import pytest

import phigs
from phigs import files
from phigs.archive.locking import locked
from phigs.files import atomic_write, decode_text
from tests.interruptions import at_every_point

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX modes, links and pipes")

TEXT = "o Größe “€”\nv 1 2 3\n"


def write(path, data=b"new"):
    with atomic_write(path) as file:
        file.write(data)


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [("", name) for name in ("utf-8", "cp1252", "utf-16-le", "utf-16-be")]
    + [("\ufeff", name) for name in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")],
)
def test_text_is_the_same_in_any_encoding_and_line_ending(mark, encoding, ending):
    assert decode_text((mark + TEXT.replace("\n", ending)).encode(encoding)) == TEXT


def test_odd_text():
    assert decode_text(b"") == ""
    assert decode_text(b"\x80\x81\x1a") == "€\x81"
    assert decode_text("„groß“".encode("cp1252")) == "„groß“"  # its last two bytes happen to be UTF-8
    assert decode_text("Größe ".encode() + b"caf\xe9") == "Größe café"
    assert decode_text("a\u2028b\x85\0".encode()) == "a\u2028b\x85\0"
    assert decode_text("o 一丁七\n".encode("utf-16-le")) == "o 一丁七\n"
    with pytest.raises(phigs.FileError, match="UTF-16-LE, but is not at byte 4"):
        decode_text("ab".encode("utf-16")[:-1])


def test_the_old_file_stands_until_the_block_ends_and_after_it_fails(tmp_path):
    path = tmp_path / ("n" * 250)
    write(path, b"old")
    with pytest.raises(KeyboardInterrupt), atomic_write(path) as file:
        file.write(b"new")
        file.flush()
        assert path.read_bytes() == b"old"
        raise KeyboardInterrupt
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [b"old"]


def test_the_data_is_on_disk_before_the_rename(tmp_path, monkeypatch):
    seen = []
    monkeypatch.setattr(
        files, "_sync", lambda descriptor: seen.append((os.fstat(descriptor), (tmp_path / "a").exists()))
    )
    write(tmp_path / "a")
    assert (seen[0][0].st_size, seen[0][1]) == (3, False)


@posix
@pytest.mark.parametrize(
    ("failure", "calls"), [(None, ["full", "full"]), (errno.ENOTSUP, ["full", "plain"] * 2), (errno.EIO, ["full"])]
)
def test_macos_is_asked_to_empty_the_drives_cache(tmp_path, monkeypatch, failure, calls):
    def control(descriptor, command):
        seen.append({51: "full"}[command])
        if failure:
            raise OSError(failure, os.strerror(failure))

    seen = []
    monkeypatch.setattr(sys, "platform", "darwin")
    monkeypatch.setattr("fcntl.F_FULLFSYNC", 51, raising=False)
    monkeypatch.setattr("fcntl.fcntl", control)
    monkeypatch.setattr(os, "fsync", lambda descriptor: seen.append("plain"))
    with pytest.raises(phigs.FileError) if failure == errno.EIO else ExitStack():
        write(tmp_path / "a")
    assert (seen, (tmp_path / "a").exists()) == (calls, failure != errno.EIO)


def test_an_interruption_at_any_point_leaves_one_whole_file_and_no_lock(tmp_path, monkeypatch):
    def save(_):
        with locked(path), atomic_write(path) as file:
            file.write(b"new")

    monkeypatch.setattr(files, "_sync", lambda descriptor: None)
    path, outcomes = tmp_path / "a", []
    for _, where in at_every_point(lambda: path.write_bytes(b"old"), save, ("phigs", "contextlib", "pathlib")):
        assert list(tmp_path.iterdir()) == [path], where
        outcomes.append(path.read_bytes())
    assert outcomes == [b"old"] * outcomes.count(b"old") + [b"new"] * outcomes.count(b"new")
    assert outcomes.count(b"old") > 100


def test_a_write_can_join_an_exit_stack(tmp_path):
    with ExitStack() as stack:
        stack.enter_context(atomic_write(tmp_path / "a")).write(b"new")
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [b"new"]


WRITER = """
import sys
from phigs.files import atomic_write

with atomic_write(sys.argv[1]) as file:
    print(flush=True)
    file.write(sys.stdin.buffer.read())
"""


def test_a_later_write_clears_what_the_dead_left_and_nothing_else(tmp_path):
    command, pipes = [sys.executable, "-c", WRITER], {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with (
        subprocess.Popen([*command, tmp_path / "a"], **pipes) as living,
        subprocess.Popen([*command, tmp_path / "b"], **pipes) as dead,
    ):
        living.stdout.readline(), dead.stdout.readline()
        dead.kill(), dead.wait()
        assert list(tmp_path.glob(".b.*"))
        (tmp_path / ".a.0123456789ab.tmp").touch()
        write(tmp_path / "c")
        living.communicate(b"living")
    left = {each.name: each.read_bytes() for each in tmp_path.iterdir()}
    assert left == {"a": b"living", "c": b"new", ".a.0123456789ab.tmp": b""}


def test_what_another_machine_left_is_cleared_when_it_is_old(tmp_path):
    lock = tmp_path / ".a.elsewhere-0123456789ab.phigs-lock"
    lock.touch(), lock.with_suffix(".tmp").touch()
    write(tmp_path / "a")
    assert len(list(tmp_path.iterdir())) == 3
    os.utime(lock, (0, 0))
    write(tmp_path / "a")
    assert len(list(tmp_path.iterdir())) == 1


def test_filling_a_folder_lists_a_bounded_number_of_names_for_each_write(tmp_path, monkeypatch):
    listed, listdir = [], os.listdir
    monkeypatch.setattr(files, "_NAMES_PER_WRITE", 5)
    monkeypatch.setattr(files, "_sync", lambda descriptor: None)
    monkeypatch.setattr(os, "listdir", lambda folder: listed.append(listdir(folder)) or listed[-1])
    for number in range(200):
        write(tmp_path / str(number))
    assert len(listed[-1]) > 150
    assert sum(map(len, listed)) < 200 * 6


@posix
def test_permissions_are_kept_and_a_new_file_follows_the_umask(tmp_path):
    path, umask = tmp_path / "a", os.umask(0o027)
    try:
        write(path)
        assert stat.S_IMODE(path.stat().st_mode) == 0o640
        for mode in (0o600, 0o775):
            path.chmod(mode)
            write(path)
            assert stat.S_IMODE(path.stat().st_mode) == mode
    finally:
        os.umask(umask)


@posix
def test_a_link_is_followed_even_to_a_file_that_is_not_there_yet(tmp_path):
    (tmp_path / "real").mkdir()
    (tmp_path / "link").symlink_to("real/a")
    for data in (b"first", b"second"):
        write(tmp_path / "link", data)
        assert (tmp_path / "link").is_symlink()
        assert (tmp_path / "real" / "a").read_bytes() == data


@posix
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    writer = threading.Thread(target=write, args=[tmp_path / "pipe"])
    writer.start()
    assert (tmp_path / "pipe").read_bytes() == b"new"
    writer.join()
    assert (tmp_path / "pipe").is_fifo()


def test_a_read_only_file_is_refused(tmp_path, monkeypatch):
    write(tmp_path / "a", b"old")
    monkeypatch.setattr(os, "access", lambda *_: False)  # a mode would not stop a test that runs as root
    with pytest.raises(phigs.FileError, match=r"cannot write .*a: permission denied"):
        write(tmp_path / "a")
    assert (tmp_path / "a").read_bytes() == b"old"


@pytest.mark.parametrize("path", ["", "a\0b", None, 1])
def test_what_cannot_name_a_file(path):
    with pytest.raises(phigs.InvalidValueError, match="path must be"):
        write(path)
