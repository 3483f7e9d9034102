"""What is being viewed, and keeping up with it when it changes."""

import threading
import warnings
from collections.abc import Sequence

import phigs
from phigs import elements as el
from phigs.files import FilePath, as_path
from phigs.viewer.outline import Outline
from phigs.viewer.stage import Shot, Stage
from phigs.viewer.tracer import Tracer
from phigs.viewer.wording import printable


class Revision:
    """The scene as it was at one time. Nothing changes its workstation or store."""

    def __init__(self, number: int, workstation: phigs.Workstation, notes: Sequence[Warning | str] = ()) -> None:
        self.number, self.workstation, self.notes = number, workstation, notes
        self.in_rgb = workstation.copy(color_model="rgb")
        self.outline = Outline(workstation.store, [root for root, _ in workstation.postings])
        self.tracer = Tracer(self.outline, workstation)
        self.stage = Stage(workstation)

    @property
    def tuples_are_rgb(self) -> bool:
        """Whether a color can be read off an element without tracing to it."""
        return el.SetDirectColorModel not in self.stage.element_types


class Source:
    """A file or a workstation. `current` is its last good revision, and `problem` what is wrong with it since."""

    def __init__(self, origin: phigs.Workstation | FilePath) -> None:
        self._origin = origin if isinstance(origin, phigs.Workstation) else as_path(origin).absolute()
        self.path = None if isinstance(self._origin, phigs.Workstation) else self._origin
        self.title = printable(self.path.name) if self.path else "the workstation"
        self.problem: str | None = None
        self._lock = threading.Lock()
        self._loaded = self._seen = self._stamp()
        self.current = self._load(1)
        for note in self.current.notes:
            warnings.warn(note, stacklevel=4)

    def refresh(self) -> None:
        with self._lock:
            self._loaded = self._seen = self._stamp()
            self.current, self.problem = self._load(self.current.number + 1), None

    def poll(self) -> None:
        """Load the file if it has changed and has been still since the last poll, so that a writer can finish."""
        if not self._lock.acquire(blocking=False):
            return
        try:
            before, self._seen = self._seen, self._stamp()
            if before == self._seen != self._loaded:
                self._loaded = self._seen
                revision = self._load(self.current.number + 1)
                revision.stage.frame(Shot(room=(1, 1)))  # one that cannot be drawn is broken too
                self.current, self.problem = revision, None
        except Exception as error:  # whatever went wrong, the page keeps its scene and hears why
            self.problem = str(error) or repr(error)
        finally:
            self._lock.release()

    def _stamp(self) -> tuple[int, ...] | None:
        try:
            status = self.path.stat() if self.path else None
        except OSError:
            return None
        return status and (status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino)

    def _load(self, number: int) -> Revision:
        if isinstance(self._origin, phigs.Workstation):
            return Revision(number, self._origin.copy(self._origin.store.copy()))
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", phigs.PhigsWarning)
            workstation = phigs.open_scene(self._origin).workstation
        assert workstation is not None
        return Revision(number, workstation, [warning.message for warning in caught])
