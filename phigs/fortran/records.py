"""Records of integers, reals and strings: as arrays, packed into an array of CHARACTER*80, and as element content."""

import itertools
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

from phigs.fortran.arguments import Integers, Reals, Strings, first
from phigs.fortran.errors import error
from phigs.fortran.passing import Incomplete, given, returned
from phigs.standard import enumerations as e
from phigs.standard.content import Content
from phigs.standard.records import Record

# Packed, a record is this header of a mark and three counts; the integers, reals and string lengths; and the strings.
_HEADER = struct.Struct("<4s3I")
_MARK = b"PHDR"

TypeAndSize = Annotated[Content, "only its type, and how many integers, reals and strings it has"]


def pack(record: Record) -> bytes:
    counts = [len(part) for part in record]
    numbers = struct.pack(
        "<{}i{}f{}I".format(*counts), *record.integers, *record.reals, *[len(string) for string in record.strings]
    )
    return b"".join([_HEADER.pack(_MARK, *counts), numbers, *record.strings])


def unpack(data: bytes) -> Record:
    try:
        mark, il, rl, sl = _HEADER.unpack_from(data)
        layout = struct.Struct(f"<{il}i{rl}f{sl}I")
        numbers = list(layout.unpack_from(data, _HEADER.size))
    except struct.error:
        raise error(2003) from None
    ends = list(itertools.accumulate(numbers[il + rl :], initial=_HEADER.size + layout.size))
    if mark != _MARK or ends[-1] > len(data):
        raise error(2003)
    return Record(numbers[:il], numbers[il : il + rl], [data[start:end] for start, end in itertools.pairwise(ends)])


@contextmanager
def reading() -> Iterator[None]:
    """A block in which a data record that holds too little, or the wrong things, is error 2003."""
    try:
        yield
    except (ValueError, LookupError):
        raise error(2003) from None


@given(Record)
def _record(ia: list[int], rl: int, ra: Reals, lstr: list[int], str_: Strings) -> Record:
    strings = list(zip(lstr, first(len(lstr), str_), strict=True))
    if not all(0 <= length <= len(string) for length, string in strings):
        raise error(2004)
    return Record(ia, list(first(rl, ra)), [string[:length] for length, string in strings])


@returned(Record)
def _arrays(record: Record, iil: int, irl: int, isl: int) -> tuple[int, Integers, int, Reals, int, Integers, Strings]:
    """The counts and arrays of a record, if the program has room for so many integers, reals and strings."""
    il, rl, sl = [len(part) for part in record]
    if min(iil, irl, isl) < 0:
        raise error(2004)
    if il > iil or rl > irl or sl > isl:
        raise Incomplete(2001, il, None, rl, None, sl)
    return il, record.integers, rl, record.reals, sl, [len(string) for string in record.strings], record.strings


@returned(Content)
def _content(content: Content) -> Record:
    record = content.record()
    if content.type == "set_light_source_state":  # two lists, which both lengths precede
        record.integers[:0] = map(len, content.arguments)
    return record


@returned(TypeAndSize)
def _type_and_size(content: Content) -> tuple[e.ElementType, int, int, int]:
    integers, reals, strings = _content(content)
    return content.type, len(integers), len(reals), len(strings)
