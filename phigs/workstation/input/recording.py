"""Writing a run as a script."""

import atexit
from typing import Self

from phigs.files import FilePath, as_path, file_errors


class Recording:
    """A script that is being written, as `Input.record` returns it. `close()` ends it, as does a `with` block.

    It has a step for each look that the program takes, which is what makes the replay exact. Each line is written
    at once, so a program that crashes leaves the script that leads there.
    """

    def __init__(self, path: FilePath) -> None:
        self._path = as_path(path)
        with file_errors("write", self._path):
            self._file = self._path.open("w", encoding="utf-8", buffering=1)
        self._pause = 0  # looks that have found nothing new
        atexit.register(self.close)

    def note(self, line: str | None) -> None:
        """What one look found."""
        if line is None:
            self._pause += 1
        elif not self._file.closed:
            self._write(line)

    def close(self) -> None:
        """Stop recording. Closing twice is harmless."""
        if not self._file.closed:
            atexit.unregister(self.close)
            with self._file:
                self._write()

    def _write(self, *lines: str) -> None:
        pause, self._pause = [f"pause {self._pause}"] * (self._pause > 0), 0
        with file_errors("write", self._path):
            self._file.writelines(f"{line}\n" for line in (*pause, *lines))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
