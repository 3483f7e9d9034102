"""The data records of input devices. What one was `given` is its `pets` member, as `fill` takes it."""

from collections.abc import Callable
from typing import Any

from phigs.c.function import ADAPTED
from phigs.c.memory import address_of, copy_at, text_at
from phigs.c.passing import items_at, whole
from phigs.standard import datatypes as t
from phigs.standard.routines import ROUTINES

_LABELED = -1  # the sample implementation's prompt and echo type for a valuator with labels
_LABELS = ("label", "format", "low_label", "high_label")


def _plain(record: Any) -> t.PlainRecord:
    return t.PlainRecord(bytes(record.pets))


def _stroke(record: Any) -> t.StrokeRecord:
    interval = record.x_interval, record.y_interval, getattr(record, "z_interval", 0)
    return t.StrokeRecord(record.in_buf_size, record.init_pos, interval, record.time_interval, bytes(record.pets))


def _stroke_members(size: int) -> Callable[[t.StrokeRecord], tuple[Any, ...]]:
    return lambda kept: (kept.buffer_size, kept.cursor, *kept.interval[:size], kept.time_interval, kept.given)


def _valuator(record: Any, echo_type: int) -> t.ValuatorRecord:
    if echo_type != _LABELED:
        return t.ValuatorRecord(record.low_value, record.high_value)
    addresses = {name: address_of(getattr(record.pets.pet_u1, name)) for name in _LABELS}
    labels = {name: text_at(address) for name, address in addresses.items() if address}
    return t.ValuatorRecord(record.low_value, record.high_value, labels.get("label", ""), {"pet_u1": labels})


def _choice(record: Any, echo_type: int) -> t.ChoiceRecord:
    prompts, strings = record.pets.pet_r2, record.pets.pet_r3
    if abs(echo_type) == 2:
        switches = copy_at(address_of(prompts.prompts), "i", prompts.num_prompts)
        return t.ChoiceRecord(prompts=(switches != 0).tolist(), given={"pet_r2": (len(switches), switches)})
    if abs(echo_type) in (3, 4):
        labels = items_at(str, type(strings.strings)._type_, address_of(strings.strings), strings.num_strings)
        return t.ChoiceRecord(labels=labels, given={"pet_r3": (len(labels), labels)})
    return t.ChoiceRecord()


whole(t.PlainRecord, "", _plain, lambda kept: (kept.given,))
whole(t.StrokeRecord2, "Pstroke_data", _stroke, _stroke_members(2))
whole(t.StrokeRecord3, "Pstroke_data3", _stroke, _stroke_members(3))
whole(t.StringRecord, "", lambda record: t.StringRecord(record.in_buf_size, record.init_pos), tuple)

# Which member of these records is in use depends on the prompt and echo type, so they are read once that is known.
whole(t.ValuatorRecord, "", lambda record: record, lambda kept: (kept.low, kept.high, kept.given))
whole(t.ChoiceRecord, "", lambda record: record, lambda kept: (kept.given,))


def _read_late(name: str, read: Callable[[Any, int], Any]) -> None:
    routine = ROUTINES[name]

    def initialize(*arguments: Any) -> None:
        *before, echo_type, area, record = arguments
        routine.function(*before, echo_type, area, read(record, echo_type))

    ADAPTED[name] = routine._replace(function=initialize)


for _suffix in ("", "_3"):
    _read_late(f"initialize_valuator{_suffix}", _valuator)
    _read_late(f"initialize_choice{_suffix}", _choice)
