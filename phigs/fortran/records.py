"""Data records, which hold integers, reals and strings in an array of CHARACTER*80."""

import itertools
import struct
from collections.abc import Sequence
from typing import NamedTuple

from phigs.fortran.arguments import DataRecord, Incomplete, Integers, Reals, Strings, first, fitting, integers, split
from phigs.fortran.errors import error
from phigs.fortran.routine import inquiry
from phigs.fortran.state import NOTHING

# A record is this header of a mark and three counts; the integers, reals and string lengths; and the strings.
_HEADER = struct.Struct("<4s3I")
_MARK = b"PHDR"


class Record(NamedTuple):
    integers: Sequence[int]
    reals: Reals
    strings: Sequence[bytes] = ()


def pack(record: Record) -> list[bytes]:
    counts = [len(part) for part in record]
    numbers = struct.pack(
        "<{}i{}f{}I".format(*counts), *record.integers, *record.reals, *[len(string) for string in record.strings]
    )
    return split(b"".join([_HEADER.pack(_MARK, *counts), numbers, *record.strings]))


def unpack(ldr: int, datrec: DataRecord) -> Record:
    data = b"".join(first(ldr, datrec))
    try:
        mark, il, rl, sl = _HEADER.unpack_from(data)
        layout = struct.Struct(f"<{il}i{rl}f{sl}I")
        numbers = layout.unpack_from(data, _HEADER.size)
    except struct.error:
        raise error(2003) from None
    ends = list(itertools.accumulate(numbers[il + rl :], initial=_HEADER.size + layout.size))
    if mark != _MARK or ends[-1] > len(data):
        raise error(2003)
    return Record(numbers[:il], numbers[il : il + rl], [data[start:end] for start, end in itertools.pairwise(ends)])


@inquiry(NOTHING)
def pprec(
    il: int, ia: Integers, rl: int, ra: Reals, sl: int, lstr: Integers, str_: Strings, mldr: int
) -> tuple[int, DataRecord]:
    """Pack data record."""
    lengths, strings = integers(sl, lstr), first(sl, str_)
    if not all(0 <= length <= len(string) for length, string in zip(lengths, strings, strict=True)):
        raise error(2004)
    strings = [string[:length] for length, string in zip(lengths, strings, strict=True)]
    return fitting(mldr, pack(Record(integers(il, ia), first(rl, ra), strings)))


def delivered(record: Record, *room: int) -> tuple[int, Integers, int, Reals, int, Integers, Strings]:
    """The counts and arrays of a record, if the program has room for so many integers, reals and strings."""
    il, rl, sl = counts = [len(part) for part in record]
    if min(room) < 0:
        raise error(2004)
    if any(count > size for count, size in zip(counts, room, strict=True)):
        raise Incomplete(2001, il, None, rl, None, sl)
    return il, record.integers, rl, record.reals, sl, [len(string) for string in record.strings], record.strings


@inquiry(NOTHING)
def purec(
    ldr: int, datrec: DataRecord, iil: int, irl: int, isl: int
) -> tuple[int, Integers, int, Reals, int, Integers, Strings]:
    """Unpack data record."""
    return delivered(unpack(ldr, datrec), iil, irl, isl)
