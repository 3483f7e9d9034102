"""One logical input device, as a program holds it."""

from contextlib import AbstractContextManager
from typing import Any, Protocol

from phigs.workstation.input.setups import Setup
from raster.errors import InvalidValueError, PhigsError
from traversal.values import fields
from traversal.values.fields import checked

_mode = fields.one_of("request", "sample", "event")


class Waiting(Protocol):
    """What a device needs of the `Console`."""

    def request(self, device: "Device") -> Any: ...
    def sample(self, device: "Device") -> Any: ...
    def flush(self, device: "Device") -> None: ...
    def changing(self) -> AbstractContextManager[None]: ...


class Panel(Protocol):
    """What a device needs of its workstation's `Input`."""

    @property
    def console(self) -> Waiting: ...
    @property
    def number(self) -> int: ...
    def _fitted(self, setup: Setup) -> Setup: ...
    def _resolved(self, device: "Device", value: Any) -> Any: ...


class Device:
    """A locator, stroke, valuator, choice, pick or string, made by the method of that name on `Workstation.input`.

    `kind` is its class and `name` tells it from others of the class. `setup` holds its settings, the initial `value`
    among them, and `value` is what it now measures. Assigning to `mode` or `echo` starts it again from that value.
    """

    def __init__(self, panel: Panel, name: int | str, setup: Setup) -> None:
        self.kind, self.name = setup.kind, name
        self._panel, self._setup = panel, setup
        self._mode, self._echo = "request", True
        self._requested = False  # a request is waiting for it
        self._starts = 0  # by which a page tells a new prompt from the one that it is showing
        self._restart()

    @property
    def setup(self) -> Any:
        """Its settings, as fields named like the arguments that made it."""
        return self._setup

    @property
    def value(self) -> Any:
        """What it last measured, in any mode. Unlike `sample`, this neither advances a script nor is recorded."""
        return self._value

    @property
    def mode(self) -> str:
        """How the program reads it: "request", "sample" or "event"."""
        return self._mode

    @mode.setter
    def mode(self, mode: str) -> None:
        with self._panel.console.changing():
            self._mode = checked("the mode", _mode, mode)
            self._restart()

    @property
    def echo(self) -> bool:
        """Whether the operator is shown its value. A string without echo is a password field."""
        return self._echo

    @echo.setter
    def echo(self, echo: bool) -> None:
        with self._panel.console.changing():
            self._echo = checked("echo", fields.switch, echo)
            self._restart()

    @property
    def listening(self) -> bool:
        """Whether an operator can work it now. In request mode that is only during a request."""
        return self._requested or self._mode != "request"

    def initialize(self, **settings: Any) -> None:
        """Change some of its settings.

        Raises `PhigsError` (251) unless it is in request mode, and `InvalidValueError` (253 to 263) for a bad setting.
        """
        self._require("request", 251)
        try:
            setup = self._panel._fitted(self._setup.replace(**settings))
        except InvalidValueError as error:
            reason = str(error).removeprefix(f"{type(self._setup).__name__}: ")
            raise InvalidValueError(f"{self}: {reason}", error.number) from None
        with self._panel.console.changing():
            self._setup = setup
            self._restart()

    def request(self) -> Any:
        """Prompt the operator, wait for the answer, and return it.

        Raises `InputBreak` if the operator declines or there is none, and `PhigsError` (251) in another mode.
        """
        self._require("request", 251)
        return self._panel.console.request(self)

    def sample(self) -> Any:
        """Its value now, without waiting.

        Raises `InputBreak` if the operator breaks, or on the second sample after the input has ended, so that a loop
        sees the last values and then stops. Raises `PhigsError` (252) unless it is in sample mode.
        """
        self._require("sample", 252)
        return self._panel.console.sample(self)

    def flush(self) -> None:
        """Take its events out of the queue."""
        self._panel.console.flush(self)

    def _require(self, mode: str, number: int) -> None:
        if self._mode != mode:
            raise PhigsError(f"{self} is in {self._mode} mode; give it mode={mode!r} first", number)

    def _restart(self) -> None:
        self._value = self._setup.measure(self._setup.value)
        self._moved = False  # since the program last sampled it
        self._starts += 1

    def __str__(self) -> str:
        return f"{self.kind} {self.name!r}"

    def __repr__(self) -> str:
        return f"<Device {self}, in {self._mode} mode>"
