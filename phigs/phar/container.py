"""The frame of an old archive: a header, a chain of index blocks, a block for each structure, and an end mark.

Every part begins with a mark of two equal bytes, which reads the same in either byte order.
"""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

from phigs.errors import ArchiveError
from phigs.phar.fields import Fields

_STRUCTURE, _END_OF_STRUCTURE, _END, _INDEX = b"\x12\x12", 0x1313_0000, b"\x14\x14", b"\x16\x16"
_ORDERS = {b"\2\0\0\0": "<", b"\0\0\0\2": ">"}
_VAX = 2  # a bit of the format byte
_IN_USE, _FREE = 1, 2
_ENTRY_BYTES = 20
_FRAME_BYTES = 20  # of a structure's block, around its elements


class Block(NamedTuple):
    """Where a structure is, in bytes, and how many elements it has."""

    start: int
    size: int
    structure: int
    length: int


def read_header(data: bytes) -> Fields:
    """The file, with its byte order and float format, and positioned at the first index block.

    The format byte has a bit for the byte order too, but both implementations set it on every machine. So the order
    is told from the PHIGS version, which is always 2.
    """
    file = Fields(data)
    file.take(file.unpack("2xBx")[0])  # the name that the file was first given
    file.align()
    formats, version = file.unpack("2xBx4s4x")
    if version not in _ORDERS:
        raise ArchiveError("its header gives no byte order")
    file.order, file.is_vax = _ORDERS[version], bool(formats & _VAX)
    file.take(file.unpack("H2x")[0])  # the title
    file.align()
    return file


def check_end(file: Fields) -> None:
    if file.data[-4:-2] != _END:
        raise ArchiveError("it has no end mark: it is cut short, or its program never closed it")


def read_index(file: Fields) -> list[Block]:
    """The blocks that are in use. Those of deleted and replaced structures are free, though their bytes remain."""
    blocks = []
    while True:
        mark, used, following, size = file.unpack("2s2xH2xII")
        if mark != _INDEX or used * _ENTRY_BYTES > size:
            raise ArchiveError("a block of it is not where it should be")
        entries = file.of(file.take(size))
        for _ in range(used):
            kind, size, start, structure, length = entries.unpack("B3xIIiI")
            if kind == _IN_USE:
                blocks.append(Block(start, size, structure, length))
            elif kind != _FREE:
                raise ArchiveError(f"it has an entry of kind {kind}")
        if not following:
            break
        file.take(following - file.position)  # only forward, so the chain ends
    blocks.sort()
    if any(block.start + block.size > after.start for block, after in itertools.pairwise(blocks)):
        raise ArchiveError("it puts two structures in one place")
    return blocks


def find_blocks(file: Fields, data: bytes) -> Iterator[Block]:
    """The whole blocks that can be found with no index. A block that is freed loses its mark, so it is not found."""
    start = data.find(_STRUCTURE)
    while 0 <= start <= len(data) - _FRAME_BYTES:
        structure, length, size = file.of(file.data[start:]).unpack("4xiII")
        block = Block(start, size + _FRAME_BYTES, structure, length)
        try:
            read_block(file, block)
        except ArchiveError:
            start = data.find(_STRUCTURE, start + 1)
        else:
            yield block
            start = data.find(_STRUCTURE, start + block.size)


def read_block(file: Fields, block: Block) -> memoryview:
    """The bytes of a structure's elements."""
    if block.start + block.size > len(file.data):
        raise ArchiveError("it lies past the end of the file")
    fields = file.of(file.data[block.start : block.start + block.size])
    mark, structure, length, size = fields.unpack("2s2xiII")
    if (mark, Block(block.start, size + _FRAME_BYTES, structure, length)) != (_STRUCTURE, block):
        raise ArchiveError("its block does not agree with the index")
    elements = fields.take(size)
    if fields.integer("I") != _END_OF_STRUCTURE:
        raise ArchiveError("its block has no end mark")
    return elements
