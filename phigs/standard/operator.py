"""Who gives a program its input: a script, or a person at a live page."""

import os
from collections.abc import Callable
from typing import Any, TypeVar

from phigs.errors import InvalidValueError, PhigsError
from phigs.standard.errors import error
from phigs.standard.open_workstation import OpenWorkstation
from phigs.standard.program import Program
from phigs.standard.screens import LivePage, PictureFile
from phigs.workstation.input.console import Console, InputBreak
from phigs.workstation.input.events import Event

Result = TypeVar("Result")

MOST_BREAKS = 100  # that a program may meet in a row once no input can come, before it is stopped


class Operator:
    """The one console that all of a program's workstations share, and the standard's current event report.

    The variable PHIGS_INPUT names a script to play, and PHIGS_RECORD a file in which to record one. Both run on if
    the program closes PHIGS and opens it again.
    """

    def __init__(self) -> None:
        self.console = Console()
        self.event: Event | None = None
        self._has_begun = False
        self._breaks = 0

    def attend(self, identifier: int, opened: OpenWorkstation, program: Program) -> None:
        """Take on a workstation that is being opened. With no script, and no window of its own, it gets a page."""
        self._begin()
        opened.workstation.input._join(self.console, identifier)
        opened.workstation.input.view_priority = opened.view_order
        if not self.console.scripted and isinstance(opened.screen, PictureFile):
            try:
                opened.screen = LivePage(opened.workstation, opened.screen)
            except PhigsError as failure:
                program.write_line(None, f"PHIGS warning: workstation {identifier} has no operator, since {failure}")

    def _begin(self) -> None:
        if self._has_begun:
            return
        try:
            if script := os.environ.get("PHIGS_INPUT"):
                self.console.play(script)
            if recording := os.environ.get("PHIGS_RECORD"):
                self.console.record(recording)
        except PhigsError as failure:
            raise error(55, failure) from None
        self._has_begun = True

    def look(self, program: Program, read: Callable[[], Result], at_break: Callable[[], Any]) -> Any:
        """What a request, a sample or a wait gives, or what stands for it if the operator gives a break.

        Many old programs ignore a break and ask again, and none expects a script. So the program is stopped if it
        keeps asking when nobody is there, and at a line of the script that it cannot be given.
        """
        try:
            found, self._breaks = read(), 0
        except InputBreak as interruption:
            self._breaks = self._breaks + 1 if interruption.ended else 0
            if self._breaks >= MOST_BREAKS:
                program.stop(f"{interruption}, {MOST_BREAKS} times over", failed=not self.console.scripted)
            return at_break()
        except InvalidValueError as failure:
            if failure.number is None:
                program.stop(str(failure), failed=True)
            raise
        return found
