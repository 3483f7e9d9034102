"""What is being viewed, and keeping up with it when it changes."""

import threading
import warnings
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import cached_property
from itertools import chain
from typing import TypeAlias

import phigs
from phigs import elements as el
from phigs.files import FilePath, source_path
from phigs.models import is_model
from phigs.scene import as_scene
from phigs.viewer.mirror import Mirror
from phigs.viewer.outline import Outline
from phigs.viewer.patching import patch
from phigs.viewer.stage import Shot, Stage, adopt_settings, repost
from phigs.viewer.steering import Steering
from phigs.viewer.tracer import Tracer
from phigs.viewer.wording import printable

Origin: TypeAlias = phigs.Workstation | phigs.Scene | phigs.Store | FilePath


class Revision:
    """The scene as the pages see it, on a workstation and a store that are the viewer's own.

    A file that is loaded again makes a new revision. A live workstation has only one, with a new `edition` each time
    that it catches up with its `mirror`. Whoever reads a live revision holds its `lock`.
    """

    def __init__(
        self,
        number: int,
        workstation: phigs.Workstation,
        notes: Sequence[Warning | str] = (),
        mirror: Mirror | None = None,
    ) -> None:
        self.number, self.workstation, self.notes, self.mirror = number, workstation, notes, mirror
        self.edition = 0
        self.outline = Outline(workstation.store, [root for root, _ in workstation.postings])
        self.stage = Stage(workstation)
        self.steering = Steering(self.stage)
        self.lock: AbstractContextManager[object] = nullcontext() if mirror is None else self.stage.lock
        self._sets_color_model = _sets_color_model(chain(*workstation.store.values()))

    def catch_up(self) -> None:
        """Take in what the program has changed, at a cost that depends on that alone."""
        if self.mirror is None or (update := self.mirror.take()) is None:
            return
        reshaped = patch(self.workstation.store, update.stretches)
        adopt_settings(self.workstation, update.settings)
        repost(self.workstation, update.settings.postings)
        self.outline.follow(reshaped, [root for root, _ in update.settings.postings])
        self.stage.follow(update.stretches)
        self.steering.follow()
        self._sets_color_model |= _sets_color_model(chain(*(new.elements for new in update.stretches.values() if new)))
        for outdated in ("tracer", "in_rgb"):
            vars(self).pop(outdated, None)
        self.edition += 1

    @cached_property
    def tracer(self) -> Tracer:
        return Tracer(self.outline, self.workstation)

    @cached_property
    def in_rgb(self) -> phigs.Workstation:
        with self.stage.lock:  # a new workstation registers with the store
            return self.workstation.copy(color_model="rgb")

    @property
    def tuples_are_rgb(self) -> bool:
        """Whether a color can be read off an element without tracing to it."""
        return not self._sets_color_model and not _sets_color_model(self.workstation.initial_attributes)


def _sets_color_model(elements: Iterable[el.Element]) -> bool:
    return el.SetDirectColorModel in set(map(type, elements))


class Source:
    """A file or a scene in memory. `current` is its last good revision, and `problem` what is wrong with it since.

    A `live` workstation is followed as it changes, and `input` is then its input devices.
    """

    def __init__(self, origin: Origin, live: bool = False) -> None:
        shown = origin.workstation if isinstance(origin, phigs.Scene) else origin
        if live and not isinstance(shown, phigs.Workstation):
            raise phigs.InvalidValueError("a live view needs a workstation, or a scene that has one")
        self.mirror, self.input = None, None
        if live and isinstance(shown, phigs.Workstation):
            origin, self.mirror, self.input = shown, Mirror(shown), shown.input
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
        if self.mirror is not None:
            if self.mirror.deferred:
                self.mirror.publish()
            return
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
            return Revision(number, self._origin.copy(self._origin.store.copy()), mirror=self.mirror)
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
