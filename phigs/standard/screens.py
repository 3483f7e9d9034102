"""Where an open workstation's pictures go."""

import contextlib
import os
import sys
from pathlib import Path

import phigs
from phigs.standard.errors import error


class Screen:
    """Shows the pictures of one workstation. The calling `Program` chooses one for a connection identifier."""

    def show(self, workstation: phigs.Workstation) -> None:
        """Draw what is posted now. A `PhigsError` becomes an error of the routine that asked for it."""
        raise NotImplementedError

    def follow(self, workstation: phigs.Workstation) -> None:
        """As `show`, when no routine has asked. It may be called on another thread, with the state list locked."""
        self.show(workstation)

    def defer(self, defers: bool) -> None:
        """The deferral mode has become WAIT, or has ceased to be."""

    def close(self) -> None:
        """The workstation has closed, or the program is ending."""


class PictureFile(Screen):
    """Writes each picture to a file: the one that is named, or else the one that PHIGS_PICTURE describes."""

    def __init__(self, workstation: int, name: str | None) -> None:
        self.name = name
        self._workstation, self._frames, self._folder = workstation, 0, Path.cwd()
        self._format = os.environ.get("PHIGS_PICTURE") or "phigs-{workstation}.png"
        try:
            self._next_file()
        except (LookupError, ValueError, AttributeError, TypeError):
            detail = f"PHIGS_PICTURE may name only {{workstation}} and {{frame}}, but it is {self._format!r}"
            raise error(55, detail) from None

    def show(self, workstation: phigs.Workstation) -> None:
        self.follow(workstation)
        self._frames += bool(workstation.postings)

    def follow(self, workstation: phigs.Workstation) -> None:
        """A picture that nobody asked for is not counted, so the numbers do not depend on the program's speed.

        With nothing posted the file is left as it was: programs clear up before they close a workstation.
        """
        if workstation.postings:
            workstation.render().save(self._next_file())

    def _next_file(self) -> Path:
        return self._folder / (self.name or self._format.format(workstation=self._workstation, frame=self._frames + 1))


class LivePage(Screen):
    """Shows a workstation in the browser, where a person can work its input devices, besides writing its `file`.

    The page follows the store by itself. Raises `PhigsError` if the viewer's extra is not installed.
    """

    def __init__(self, workstation: phigs.Workstation, file: PictureFile) -> None:
        self.file, self._defers = file, False
        with contextlib.redirect_stdout(sys.stderr):  # the address, which is not the program's own output
            self._viewer = phigs.view(workstation, live=True, browser=sys.stderr.isatty())

    def show(self, workstation: phigs.Workstation) -> None:
        if self._defers:
            self._viewer.refresh()
        self.file.show(workstation)

    def follow(self, workstation: phigs.Workstation) -> None:
        self.file.follow(workstation)

    def defer(self, defers: bool) -> None:
        self._viewer._deferred = self._defers = defers

    def close(self) -> None:
        self._viewer.close()
