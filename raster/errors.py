"""The root of the error hierarchy, here because every package raises from it."""


class PhigsError(Exception):
    """Base of every error that phigs raises. A call that raises one has changed nothing.

    `number` is the ISO PHIGS error number, or None where the standard has none.
    """

    __module__ = "phigs"

    def __init_subclass__(cls) -> None:
        if cls.__module__ in ("raster.errors", "phigs.errors"):
            cls.__module__ = "phigs"  # a traceback then gives the name by which a program catches it

    def __init__(self, message: str, number: int | None = None) -> None:
        super().__init__(message)
        self.number = number


class InvalidValueError(PhigsError, ValueError):
    """An argument has the wrong type, shape or range."""


class LimitError(PhigsError):
    """The work asked for is past one of the documented limits."""


class MissingStyleError(Exception):
    """A draw found its slot empty. Whoever filled the slots knows why, and raises that instead."""

    def __init__(self, draw: int) -> None:
        self.draw = draw
