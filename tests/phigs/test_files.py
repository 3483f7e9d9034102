import os
import stat
import threading

import pytest

import phigs
from phigs.files import atomic_write, decode_text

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
    monkeypatch.setattr(os, "fsync", lambda descriptor: seen.append((os.fstat(descriptor), (tmp_path / "a").exists())))
    write(tmp_path / "a")
    assert (seen[0][0].st_size, seen[0][1]) == (3, False)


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
