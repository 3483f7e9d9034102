"""The six classes of input device: setting them up, reading them in each mode, and asking about them."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from phigs.standard import datatypes as t
from phigs.standard import description
from phigs.standard import enumerations as e
from phigs.standard.errors import error
from phigs.standard.open_workstation import OpenWorkstation
from phigs.standard.routine import declare, inquiry, routine, signaling_warnings
from phigs.standard.routines import measures
from phigs.standard.routines.measures import InputClass
from phigs.standard.routines.tables import core_filter, standard_filter
from phigs.standard.state import OPEN, WORKSTATION, system
from phigs.workstation.input.devices import Device
from phigs.workstation.input.setups import SETUPS

_NOTHING_PICKABLE = core_filter(t.Filter([], []))


class _Kept(NamedTuple):
    """What a program has initialized a device with, and the core has no use for."""

    echo_type: int
    record: Any
    order: str = "top-first"


def _check_device(category: str, kind: str, number: int) -> None:
    if kind == "pick" and category != "outin":
        raise error(60)
    if category == "output":
        raise error(61)
    if kind not in SETUPS or not 1 <= number <= description.DEVICES:
        raise error(250, f"{kind} {number}")


def _device(workstation: int, kind: str, number: int) -> tuple[OpenWorkstation, Device]:
    opened = system.any_workstation(workstation)
    _check_device(opened.kind.category, kind, number)
    device = opened.workstation.input._device(kind, number)
    if device not in opened.devices:
        opened.devices[device] = _Kept(1, measures.default_record(kind))
        if kind == "pick":
            device._setup = device.setup.replace(filter=_NOTHING_PICKABLE)
    return opened, device


def _look(read: Callable[[], Any], at_break: Callable[[], Any]) -> Any:
    """The operator is first shown what the program has drawn."""
    for each in system.workstations.values():
        if each.takes_input and not each.defers:
            each.regenerate()
    return system.operator.look(system.program, read, at_break)


def _echo_types(kind: str) -> dict[int, int]:
    """The core's prompt and echo type for each that a program may ask for."""
    return {number: number for number in SETUPS[kind].echo_types} | measures.VENDORS_ECHO_TYPES.get(kind, {})


def _initialize(of: InputClass, workstation: int, number: int, *arguments: Any) -> None:
    """The arguments are the initial measure, the prompt and echo type, the echo area, the data record, and for a pick
    the order of its paths."""
    opened, device = _device(workstation, of.kind, number)
    device._require("request", 251)
    count = len(of.measure)
    echo_type, area, record, *order = arguments[count:]
    used = echo_type if echo_type in _echo_types(of.kind) else 1
    value = of.to_core(*arguments[:count], *order)
    settings = measures.settings(record, used, value)
    device.initialize(value=value, echo_type=_echo_types(of.kind)[used], echo_area=area, **settings)
    opened.devices[device] = _Kept(used, record, *order)
    if used != echo_type:
        raise error(253, echo_type)


def _measure(of: InputClass, value: Any, order: str, *depth: int) -> tuple[Any, ...]:
    """A pick's path is put in order, and cut to `depth` steps."""
    if of.kind != "pick":
        return of.from_core(value)
    status, path = of.from_core(value)
    return status, (path if order == "top-first" else path[::-1])[: max(*depth, 0) if depth else None]


def _request(of: InputClass, workstation: int, number: int, *depth: int) -> tuple[Any, ...]:
    opened, device = _device(workstation, of.kind, number)

    def answer() -> tuple[Any, ...]:
        measure = _measure(of, device.request(), opened.devices[device].order, *depth)
        return measure if of.has_status else ("ok", *measure)

    return _look(answer, lambda: ("none", *of.nothing))  # type: ignore[no-any-return]


def _sample(of: InputClass, workstation: int, number: int, *depth: int) -> tuple[Any, ...]:
    opened, device = _device(workstation, of.kind, number)
    return _measure(of, _look(device.sample, lambda: device.value), opened.devices[device].order, *depth)


def _get(of: InputClass, *depth: int) -> tuple[Any, ...]:
    event = system.operator.event
    if event is None or event.device.kind != of.kind:
        raise error(259)
    kept = [each.devices[event.device] for each in system.workstations.values() if event.device in each.devices]
    return _measure(of, event.value, kept[0].order if kept else "top-first", *depth)


def _echo_area(of: InputClass, given: tuple[float, ...] | None, size: tuple[int, int]) -> tuple[float, ...]:
    return (*(given or (0, size[0], 0, size[1])), 0, 1)[: 6 if of.area == t.Limits3 else 4]


def _state(of: InputClass, workstation: int, number: int, *realized: bool) -> tuple[Any, ...]:
    """The mode, the echo switch, a pick's filter, and then what the device was initialized with."""
    opened, device = _device(workstation, of.kind, number)
    setup, kept = device.setup, opened.devices[device]
    area = _echo_area(of, setup.echo_area, opened.workstation.size)
    given = *_measure(of, setup.value, kept.order), kept.echo_type, area, kept.record
    if of.kind == "pick":
        return device.mode, device.echo, standard_filter(setup.filter), *given, kept.order
    return device.mode, device.echo, *given


def _default_data(of: InputClass, workstation_type: int, number: int) -> tuple[Any, ...]:
    """What is particular to the class, the prompt and echo types, the echo area and the data record."""
    kind = system.any_workstation_type(workstation_type)
    _check_device(kind.category, of.kind, number)
    area = _echo_area(of, None, kind.raster_size())
    return *of.default.values(), list(_echo_types(of.kind)), area, measures.default_record(of.kind)


def _declare(of: InputClass, suffix: str, with_readers: bool) -> None:
    """Declare the routines of a class, in 2D or in 3D. Only a locator and a stroke are read in both."""
    is_pick = of.kind == "pick"
    depth, order = [int] * is_pick, [e.PathOrder] * is_pick
    given = *of.measure, int, of.area, of.record, *order
    realized = [e.Realized] * (of.kind in ("locator", "stroke", "pick"))
    state = t.tuple_of(e.OperatingMode, e.Echo, *[t.Filter] * is_pick, *given)
    defaults = t.tuple_of(*of.default, list[int], of.area, of.record)

    def add(
        name: str, function: Callable[..., Any], parameters: list[Any], result: Any, needs: Any = WORKSTATION
    ) -> None:
        name = name.format(of.kind) + suffix
        declare(name, functools.partial(function, of), parameters, result, needs, name.startswith("inquire"))

    add("initialize_{}", _initialize, [int, int, *given], None)
    add("inquire_{}_device_state", _state, [int, int, *realized], state)
    add("inquire_default_{}_device_data", _default_data, [int, int], defaults, OPEN)
    if with_readers:
        add("request_{}", _request, [int, int, *depth], t.tuple_of(*[e.InputStatus] * (not of.has_status), *of.measure))
        add("sample_{}", _sample, [int, int, *depth], t.tuple_of(*of.measure))
        add("get_{}", _get, depth, t.tuple_of(*of.measure))


def _set_mode(kind: str, workstation: int, number: int, mode: str, echo: bool) -> None:
    _, device = _device(workstation, kind, number)
    device.mode, device.echo = mode, echo


for _flat, _solid in measures.CLASSES:
    _declare(_flat, "", with_readers=True)
    _declare(_solid, "_3", with_readers=_solid.measure != _flat.measure)
    _setter = functools.partial(_set_mode, _flat.kind)
    declare(f"set_{_flat.kind}_mode", _setter, [int, int, e.OperatingMode, e.Echo], None, WORKSTATION)


@routine(WORKSTATION)
def set_pick_filter(workstation: int, number: int, pickable: t.Filter) -> None:
    _, device = _device(workstation, "pick", number)
    device._setup = device.setup.replace(filter=core_filter(pickable))


@routine(WORKSTATION)
def await_event(timeout: float) -> tuple[int | None, e.InputClass, int | None]:
    """The workstation, class and number of the device. With no workstation that takes input, it does not wait."""
    operator = system.operator
    event = operator.event = None
    if any(each.takes_input for each in system.workstations.values()):
        seconds = None if timeout == np.inf else timeout if timeout > 0 else 0.0
        with signaling_warnings():
            event = operator.event = _look(lambda: operator.console.wait(seconds), lambda: None)
    return (None, "none", None) if event is None else _identity(event.device)


def _identity(device: Device) -> tuple[int, str, int]:
    return device._panel.number, device.kind, int(device.name)


@routine(WORKSTATION)
def flush_device_events(workstation: int, kind: e.InputClass, number: int) -> None:
    if not system.any_workstation(workstation).takes_input:
        raise error(61)
    with signaling_warnings():
        _device(workstation, kind, number)[1].flush()


@inquiry(OPEN)
def inquire_more_simultaneous_events() -> e.More:
    return system.operator.event is not None and system.operator.event.more


@inquiry(WORKSTATION)
def inquire_input_queue_overflow() -> tuple[int, e.InputClass, int]:
    """The device whose event found the queue full."""
    device = system.operator.console.take_overflow()
    if device is None or not any(device in each.devices for each in system.workstations.values()):
        raise error(257 if device is None else 258)
    return _identity(device)


@inquiry(OPEN)
def inquire_number_of_available_logical_input_devices(workstation_type: int) -> tuple[int, int, int, int, int, int]:
    """Locators, strokes, valuators, choices, picks and strings."""
    kind, each = system.any_workstation_type(workstation_type), description.DEVICES
    _check_device(kind.category, "locator", 1)
    return each, each, each, each, each if kind.draws else 0, each
