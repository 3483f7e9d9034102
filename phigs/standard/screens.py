"""Where an open workstation's pictures go."""

import os

import phigs
from phigs.standard.errors import error


class Screen:
    """Shows the pictures of one workstation. The calling `Program` chooses one for a connection identifier."""

    def show(self, workstation: phigs.Workstation) -> None:
        """Draw what is posted now. A `PhigsError` becomes an error of the routine that asked for it."""
        raise NotImplementedError

    def close(self) -> None:
        """The workstation has closed."""


class PictureFile(Screen):
    """Writes each picture to a file: the one that is named, or else the one that PHIGS_PICTURE describes."""

    def __init__(self, workstation: int, name: str | None) -> None:
        self._workstation, self._name, self._frames = workstation, name, 0
        self._format = os.environ.get("PHIGS_PICTURE") or "phigs-{workstation}.png"
        try:
            self._next_name()
        except (LookupError, ValueError, AttributeError, TypeError):
            detail = f"PHIGS_PICTURE may name only {{workstation}} and {{frame}}, but it is {self._format!r}"
            raise error(55, detail) from None

    def show(self, workstation: phigs.Workstation) -> None:
        """With nothing posted the file is left as it was: programs clear up before they close a workstation."""
        if workstation.postings:
            workstation.render().save(self._next_name())
            self._frames += 1

    def _next_name(self) -> str:
        return self._name or self._format.format(workstation=self._workstation, frame=self._frames + 1)
