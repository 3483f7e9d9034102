"""What is being viewed, and keeping up with it when it changes."""

import threading
import warnings
from collections.abc import Sequence
from typing import TypeAlias

import phigs
from phigs import elements as el
from phigs.files import FilePath, source_path
from phigs.models import is_model
from phigs.scene import as_scene
from phigs.viewer.outline import Outline
from phigs.viewer.stage import Shot, Stage
from phigs.viewer.tracer import Tracer
from phigs.viewer.wording import printable

Origin: TypeAlias = phigs.Workstation | phigs.Scene | phigs.Store | FilePath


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
    """A file or a scene in memory. `current` is its last good revision, and `problem` what is wrong with it since."""

    def __init__(self, origin: Origin) -> None:
        self.path = None if as_scene(origin) else source_path(origin).absolute()
        self._origin = self.path or origin
        self.title = printable(self.path.name) if self.path else f"the {type(origin).__name__.lower()}"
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
            workstation = self._open()
        notes = {str(warning.message): warning.message for warning in caught}
        return Revision(
            number, workstation if self.path else workstation.copy(workstation.store.copy()), [*notes.values()]
        )

    def _open(self) -> phigs.Workstation:
        try:
            scene = phigs.open_scene(self._origin)
        except phigs.LimitError:
            if self.path and is_model(self.path):
                raise
            # A network that is too large to frame can still be explored. A file that is too large fails again.
            return _with_roots_posted(as_scene(self._origin) or phigs.load(source_path(self._origin)))
        assert scene.workstation is not None
        return scene.workstation


def _with_roots_posted(scene: phigs.Scene) -> phigs.Workstation:
    workstation = scene.workstation.copy() if scene.workstation else phigs.Workstation(scene.store)
    for root in scene.store.roots:
        workstation.post(root)
    return workstation
