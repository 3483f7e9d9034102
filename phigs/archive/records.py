"""The framing of an archive: a header, records and a trailer, each ending in the CRC-32 of its other bytes.

All three are MessagePack arrays. Their sizes have fixed widths, so the parts are found without parsing.
"""

import struct
from contextlib import suppress
from typing import BinaryIO, NamedTuple
from zlib import crc32

from phigs.archive import limits
from phigs.archive.packing import Packed
from phigs.errors import ArchiveError, PhigsError

VERSION = 1

HEADER_MARK = b"\x93\xadPHIGS archive"
RECORD_MARK = b"\x95\xacPHIGS record\xce"
TRAILER_MARK = b"\x93\xa9PHIGS end\xcf"

_UINT32, _ARRAY32, _BIN32 = 0xCE, 0xDD, 0xC6
_WORD = struct.Struct(">BI")  # a type byte, and a number or a length
_RECORD_START = struct.Struct(f">{len(RECORD_MARK)}sI")
_RECORD_END = struct.Struct(">BIBI")  # of one that has no blobs
_FRAME_BYTES = _RECORD_START.size + _RECORD_END.size
_SHORT_BYTES = 4096
_SEARCHED_BYTES = 2**16


def _sealed(data: bytes) -> bytes:
    return data + _WORD.pack(_UINT32, crc32(data))


def header(version: int = VERSION) -> bytes:
    return _sealed(HEADER_MARK + bytes([version]))


def trailer(index_offset: int) -> bytes:
    return _sealed(TRAILER_MARK + index_offset.to_bytes(8))


HEADER_BYTES, TRAILER_BYTES = len(header()), len(trailer(0))


class Extent(NamedTuple):
    """What the index says of a record."""

    size: int
    checksum: int


def write_record(file: BinaryIO, packed: Packed) -> Extent:
    content, blobs = packed
    limits.check_size("a record without its large arrays", len(content), limits.CONTENT_BYTES)
    parts: list[bytes | memoryview] = [
        _RECORD_START.pack(RECORD_MARK, len(content)),
        content,
        _WORD.pack(_ARRAY32, len(blobs)),
    ]
    for blob in blobs:
        parts += _WORD.pack(_BIN32, len(blob)), blob
    checksum = 0
    for part in parts:
        checksum = crc32(part, checksum)
    parts.append(_WORD.pack(_UINT32, checksum))
    file.writelines(parts)
    return Extent(sum(map(len, parts)), checksum)


def read_record(file: BinaryIO, start: int, end: int) -> tuple[Packed, Extent]:
    """The record at `start`, which may reach as far as `end`. Raises `ArchiveError` unless it is intact."""
    room, checksum = end - start, 0

    def take(size: int, limit: int = limits.ARRAY_BYTES) -> bytes:
        nonlocal room, checksum
        room -= size
        if room >= 0:
            limits.check_size("a part of the record", size, limit)
        if room < 0 or len(data := file.read(size)) < size:
            raise ArchiveError("the record is cut short")
        checksum = crc32(data, checksum)
        return data

    def word(expected: int) -> int:
        kind, number = _WORD.unpack(take(_WORD.size))
        if kind != expected:
            raise ArchiveError("the record's layout is broken")
        return int(number)

    file.seek(start)
    mark, size = _RECORD_START.unpack(take(_RECORD_START.size))
    if mark != RECORD_MARK:
        raise ArchiveError("the record's mark is missing")
    content = take(size, limits.CONTENT_BYTES)
    blobs = [take(word(_BIN32)) for _ in range(word(_ARRAY32))]
    computed = checksum
    if word(_UINT32) != computed:
        raise ArchiveError("the record fails its checksum")
    return Packed(content, blobs), Extent(end - start - room, computed)


def read_listed(file: BinaryIO, start: int, size: int, checksum: int) -> Packed:
    """The record that an index lists. Raises `ArchiveError` unless it is intact, and is that one."""
    if _FRAME_BYTES <= size < _SHORT_BYTES:  # most are short and have no blobs, and are quicker to check in one piece
        file.seek(start)
        data = file.read(size)
        if (
            data.startswith(_RECORD_START.pack(RECORD_MARK, size - _FRAME_BYTES))
            and data.endswith(_RECORD_END.pack(_ARRAY32, 0, _UINT32, checksum), size - _RECORD_END.size)
            and crc32(data[: -_WORD.size]) == checksum
        ):
            return Packed(data[_RECORD_START.size : -_RECORD_END.size], ())
    packed, found = read_record(file, start, start + size)
    if found != (size, checksum):
        raise ArchiveError("the record is not the one that the index lists")
    return packed


def peek_content(file: BinaryIO, start: int, size: int) -> bytes:
    """The first bytes of what a record holds, unverified."""
    file.seek(start + _RECORD_START.size)
    return file.read(size)


def resembles_archive(file: BinaryIO, size: int) -> bool:
    """Whether a file is an archive, or was one before it was damaged."""
    file.seek(0)
    start = file.read(len(HEADER_MARK))
    if HEADER_MARK.startswith(start) or sum(map(int.__eq__, start, HEADER_MARK)) >= len(HEADER_MARK) - 3:
        return True
    start += file.read(_SEARCHED_BYTES)
    file.seek(max(size - _SEARCHED_BYTES, 0))
    return any(RECORD_MARK in part or TRAILER_MARK in part for part in (start, file.read(_SEARCHED_BYTES)))


def newer(version: int) -> ArchiveError:
    message = f"it has format version {version}, and this release reads only up to {VERSION}; upgrade phigs"
    return ArchiveError(message, reason="newer")


def check_header(file: BinaryIO) -> None:
    file.seek(0)
    data = file.read(HEADER_BYTES)
    if len(data) < HEADER_BYTES:
        raise ArchiveError("it is cut short" if data else "it is empty")
    version = data[len(HEADER_MARK)]
    if data != header(version) or version == 0:
        claim = f" (it claims the newer format version {version})" * (version > VERSION and HEADER_MARK in data)
        raise ArchiveError(f"the header fails its checksum{claim}")
    if version > VERSION:
        raise newer(version)


def read_trailer(file: BinaryIO, size: int) -> tuple[int, bytes]:
    """Where the index starts, and a fingerprint of the archive: the checksum that ends the index."""
    file.seek(max(size - TRAILER_BYTES - _WORD.size, 0))
    fingerprint, data = file.read(_WORD.size), file.read(TRAILER_BYTES)
    if not data.startswith(TRAILER_MARK):
        if extra := _bytes_past_trailer(file, size):
            raise ArchiveError(f"it goes on for {extra:,} byte{'s' * (extra > 1)} after its trailer")
        raise ArchiveError("it does not end with a trailer, so it may have been cut short")
    offset = int.from_bytes(data[len(TRAILER_MARK) :][:8])
    if data != trailer(offset) or not HEADER_BYTES <= offset < size:
        raise ArchiveError("the trailer fails its checksum, or points outside the file")
    return offset, fingerprint


def _bytes_past_trailer(file: BinaryIO, size: int) -> int:
    """0 unless there is a trailer near the end. It must follow its index, or it may be application data."""
    start = file.seek(max(size - _SEARCHED_BYTES, 0))
    before, mark, after = file.read(_SEARCHED_BYTES).rpartition(TRAILER_MARK)
    position, offset = start + len(before), int.from_bytes(after[:8])
    with suppress(PhigsError):
        if mark and offset < position and offset + read_record(file, offset, position)[1].size == position:
            return max(size - position - TRAILER_BYTES, 0)
    return 0
