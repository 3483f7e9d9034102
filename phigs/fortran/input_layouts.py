"""The arguments and data records that stand for the data types of input."""

from typing import Annotated, Any

import numpy as np

from phigs.fortran.arguments import Integers, Reals
from phigs.fortran.errors import error
from phigs.fortran.layouts import SubsetString, rows
from phigs.fortran.passing import fitting, given, returned
from phigs.fortran.records import pack, unpack
from phigs.standard import datatypes as t
from phigs.standard.records import Record
from traversal.values.arrays import Array

FittedPickPath = Annotated[t.PickPath, "in an array whose depth the program gives"]


@returned(t.Points2)
def _fitted_points_2(points: Array, n: int) -> tuple[int, Reals, Reals]:
    return fitting(n, points)[0], points[:, 0], points[:, 1]


@returned(t.Points3)
def _fitted_points_3(points: Array, n: int) -> tuple[int, Reals, Reals, Reals]:
    return *_fitted_points_2(points, n), points[:, 2]


@returned(SubsetString)
def _with_length(text: str) -> tuple[int, str]:
    return len(t.as_bytes(text)), text


@given(t.PickPath, FittedPickPath)
def _pick_path(ppd: int, pp: Integers) -> t.PickPath:
    return rows(ppd, 3, pp)


@returned(t.PickPath)
def _pick_array(path: t.PickPath) -> tuple[int, Integers]:
    return len(path), np.reshape(path, -1)


@returned(FittedPickPath)
def _fitted_pick_path(path: t.PickPath, ippsz: int) -> tuple[int, Integers]:
    return fitting(ippsz, path)[0], np.reshape(path, -1)


def _contents(data: bytes, integers: int = 0, reals: int = 0) -> Record:
    """A data record that must hold at least so many numbers. A program may pass none at all for an empty one."""
    record = unpack(data) if data else Record([], [], [])
    if len(record.integers) < integers or len(record.reals) < reals:
        raise error(260, f"it needs {integers} integers and {reals} reals")
    return record


@given(t.PlainRecord)
def _plain(data: bytes) -> t.PlainRecord:
    return t.PlainRecord(data)


def _stroke(data: bytes, size: int) -> t.StrokeRecord:
    """The buffer size and the editing position; then the interval along each axis, and in time."""
    (buffer_size, *others), reals, _ = _contents(data, 1)
    x, y, z = [*reals[:size], 0, 0, 0][:3]
    return t.StrokeRecord(buffer_size, others[0] if others else 1, (x, y, z), sum(reals[size : size + 1]), data)


@given(t.StrokeRecord2)
def _stroke_2(data: bytes) -> t.StrokeRecord:
    return _stroke(data, 2)


@given(t.StrokeRecord3)
def _stroke_3(data: bytes) -> t.StrokeRecord:
    return _stroke(data, 3)


@given(t.ValuatorRecord)
def _valuator(data: bytes) -> t.ValuatorRecord:
    _, (low, high, *_), strings = _contents(data, reals=2)
    return t.ValuatorRecord(low, high, t.as_text(b"".join(strings[:1])), data)


@given(t.ChoiceRecord)
def _choice(data: bytes) -> t.ChoiceRecord:
    integers, _, strings = _contents(data)
    return t.ChoiceRecord([*map(bool, integers)], [*map(t.as_text, strings)], data)


@given(t.StringRecord)
def _string(data: bytes) -> t.StringRecord:
    buffer_size, cursor, *_ = _contents(data, 2).integers
    return t.StringRecord(buffer_size, cursor, data)


def _as_given(record: Any, integers: Any = (), reals: Any = ()) -> bytes:
    """A default record was given by nobody, and has these numbers."""
    return pack(Record(integers, reals, [])) if record.given is None else record.given


@returned(t.PlainRecord, t.ChoiceRecord)
def _plain_data(record: Any) -> bytes:
    return _as_given(record)


@returned(t.StrokeRecord2)
def _stroke_data_2(record: t.StrokeRecord) -> bytes:
    return _as_given(record, record[:2], [*record.interval[:2], record.time_interval])


@returned(t.StrokeRecord3)
def _stroke_data_3(record: t.StrokeRecord) -> bytes:
    return _as_given(record, record[:2], [*record.interval, record.time_interval])


@returned(t.ValuatorRecord)
def _valuator_data(record: t.ValuatorRecord) -> bytes:
    return _as_given(record, reals=record[:2])


@returned(t.StringRecord)
def _string_data(record: t.StringRecord) -> bytes:
    return _as_given(record, record[:2])
