"""Writing to the terminal. Names come from users' files, so nothing in them may act on it."""

import io
import logging
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from phigs.errors import PhigsError
from phigs.files import file_errors

FINDING, TROUBLE = 1, 2  # exit statuses, as diff has them


def plain(text: object) -> str:
    r"""The text on one line, with escapes for control characters.

    >>> print(plain("caf\xe9\x1b[2J\n"))
    café\x1b[2J\n
    """
    text = str(text)
    return text if text.isprintable() else "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def emit(lines: Iterable[str]) -> None:
    """Print lines as they come. A reader that has had enough, as `head` soon has, is no error."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    with writing_stdout():
        for line in lines:
            sys.stdout.write(f"{plain(line)}\n")


@contextmanager
def writing_stdout() -> Iterator[None]:
    with file_errors("write", "the output"):
        try:
            yield
            sys.stdout.flush()
        except OSError as error:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python's last flush would fail again
            if not isinstance(error, BrokenPipeError):
                raise


def say(message: object) -> None:
    print(f"phigs: {plain(message)}", file=sys.stderr, flush=True)


def complain(error: BaseException, about: object = "") -> None:
    """Report an error, naming the file that it is `about` unless it does so itself."""
    if isinstance(error, PhigsError):
        message = str(error)
    elif hasattr(error, "format_message"):  # Click's usage errors, whose base class Typer has moved
        command = getattr(getattr(error, "ctx", None), "command_path", "phigs")
        message = f"{' '.join(error.format_message().split()).rstrip('.')} (see {command} --help)"
    elif isinstance(error, MemoryError):
        message = "there is not enough memory"
    else:
        message = f"unexpected {type(error).__name__}: {error}"
    say(f"error: {message}" if str(about) in message else f"error: {about}: {message}")


def show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    say(f"warning: {message}")


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())


@contextmanager
def notices() -> Iterator[None]:
    """Pass on what the rasterizer has to say, which is that it is compiling itself."""
    logger, handler = logging.getLogger("raster"), _Notices()
    level = logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)


@contextmanager
def progress(several: bool) -> Iterator[Callable[[int, int], None]]:
    """A function of the frames done and their total. It moves a bar if there are several, and someone to see."""
    if not (several and sys.stderr.isatty()):
        yield lambda done, total: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    columns = "rendering", BarColumn(), MofNCompleteColumn(), TimeRemainingColumn(elapsed_when_finished=True)
    with Progress(
        *columns,
        console=Console(stderr=True, soft_wrap=True, markup=False, emoji=False, highlight=False),
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
