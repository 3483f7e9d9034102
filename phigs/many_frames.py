"""Many frames, in this process, in a pool, or on a cluster."""

import functools
import io
import os
import pickle
import tempfile
import threading
import uuid
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, NamedTuple, TypeAlias

from phigs.elements import Element
from phigs.errors import PhigsError
from phigs.files import FilePath
from phigs.models import studio
from phigs.opening import Source, open_scene
from phigs.scene import Scene
from phigs.store import Store
from phigs.workstation import Frame, Workstation
from traversal.tables.views import Camera
from traversal.values import fields
from traversal.values.fields import checked

if TYPE_CHECKING:
    import PIL.Image

MAX_TURNTABLE = 100_000


class Shot(NamedTuple):
    """How one frame differs from the scene as it was opened."""

    camera: Camera | None = None
    time: float | None = None


class Reel(NamedTuple):
    """A scene and the frames to draw of it, in any order. An opener makes one, and each worker gets a copy."""

    workstation: Workstation
    shots: Sequence[Shot]
    pose: Callable[[float], None] | None = None  # edits the workstation's store to show a time
    save: Callable[[Frame, BinaryIO], None] = Frame.save  # if not as PNG, then `Rendered.png` is in its format

    @classmethod
    def of(cls, workstation: Workstation, turntable: int | None) -> "Reel":
        cameras = [None] if turntable is None else studio.turntable(workstation, turntable)
        return cls(workstation, [Shot(camera) for camera in cameras])

    def draw(self, frame: int, threads: int | None) -> bytes:
        camera, time = self.shots[frame]
        if camera is not None:
            self.workstation.camera = camera
        if self.pose is not None and time is not None:
            self.pose(time)
        if frame:
            self.workstation.hints = False  # or each worker would give them
        stream = io.BytesIO()
        self.save(self.workstation.render(threads=threads), stream)
        return stream.getvalue()


Opener: TypeAlias = Callable[[Source], Reel]


@dataclass(frozen=True)
class Rendered:
    """One frame of `render_many`, or the error that ended a scene."""

    source_index: int  # its place among the sources, from 0
    frame_index: int  # its place on the turntable, from 0
    png: bytes = field(repr=False)  # empty after an error
    error: Exception | None = None
    frame_count: int = field(default=1, repr=False)  # how many frames its scene has

    def image(self) -> "PIL.Image.Image":
        """The frame as a Pillow image. Raises `error`, if there is one."""
        from PIL import PngImagePlugin

        if self.error is not None:
            raise self.error
        return PngImagePlugin.PngImageFile(io.BytesIO(self.png))


def render_many(
    sources: Iterable[Source],
    executor: Executor | None = None,
    *,
    turntable: int | None = None,
    threads: int | None = None,
) -> Iterator[Rendered]:
    """Render workstations, scenes, stores, archives and models, yielding the frames in order as they are done.

    With `turntable`, each scene gives so many frames, as it turns once around its camera's up vector. All but
    workstations are opened as by `open_scene`. A scene that cannot be opened or drawn yields its error in place
    of its remaining frames, and the others go on. Relative names are found from the folder that is current
    at this call. `save_animation` takes the results as they are.

    `executor` is any `concurrent.futures.Executor`, such as a Dask client's `get_executor()`; without one, the
    work is done here. The pixels are the same either way. Only a few frames are under way at a time. A process
    pool and a Dask cluster get each scene once for each worker, and only the pool needs to see the files.
    `threads` is for each frame: by default all the cores, or one under an executor.

    >>> import phigs
    >>> workstation = phigs.Workstation(phigs.Store.from_structures({"die": [phigs.shapes.box()]}), size=(32, 24))
    >>> workstation.post("die")
    >>> [result.image().size for result in render_many([workstation], turntable=2)]
    [(32, 24), (32, 24)]
    """
    turntable = checked("turntable", fields.optional(fields.integer_in(1, MAX_TURNTABLE)), turntable)
    return render_opened(functools.partial(_open, turntable=turntable), sources, executor, turntable is None, threads)


def render_opened(
    opener: Opener,
    sources: Iterable[Source],
    executor: Executor | None,
    stills: bool,
    threads: int | None = None,
) -> Iterator[Rendered]:
    """As `render_many`, with another opener, which a pool must be able to pickle. `stills` promises one shot each."""
    checked("executor", fields.optional(fields.instance_of(Executor)), executor)
    threads = checked("threads", fields.optional(fields.integer_in(1)), threads)
    if isinstance(sources, str | os.PathLike | Workstation | Scene | Store | Element):
        sources = [sources]
    sources = checked("sources", fields.items, sources)
    if not isinstance(sources, Iterator):  # the names were all given here, though they are read later
        sources = map(functools.partial(_found_from, _current_folder()), sources)
    if executor is None:
        return _render_here(sources, opener, threads)
    return _Dispatcher(executor, stills, opener, threads or 1).run(sources)


def _open(source: Source, turntable: int | None) -> Reel:
    workstation = source.copy() if isinstance(source, Workstation) else open_scene(source).workstation
    assert workstation is not None
    return Reel.of(workstation, turntable)


def _current_folder() -> str | None:
    try:
        return os.getcwd()  # noqa: PTH109
    except OSError:  # it has been deleted
        return None


def _found_from(folder: str | None, source: Source) -> Source:
    """A file's name, as it was meant in `folder`. If that is still the current one, messages keep the short name."""
    if folder is not None and isinstance(source, str | os.PathLike) and source and folder != _current_folder():
        return Path(folder, source)
    return source


def _render_here(sources: Iterable[Source], opener: Opener, threads: int | None) -> Iterator[Rendered]:
    for scene, source in enumerate(sources):
        frame = 0
        try:
            reel = opener(source)
            for frame in range(len(reel.shots)):
                yield Rendered(scene, frame, reel.draw(frame, threads), frame_count=len(reel.shots))
        except Exception as error:
            yield Rendered(scene, frame, b"", error)


_worker = threading.local()  # the reel that this thread drew from last, with all that its traversal cached


def _draw_remotely(key: str, parcel: bytes | Path, frame: int, threads: int) -> bytes:
    if getattr(_worker, "key", None) != key:
        _worker.reel = pickle.loads(parcel.read_bytes() if isinstance(parcel, Path) else parcel)
        _worker.key = key
    png: bytes = _worker.reel.draw(frame, threads)
    return png


def _open_and_draw(folder: str | None, path: FilePath, opener: Opener, threads: int) -> bytes:
    return opener(_found_from(folder, path)).draw(0, threads)


def _with_warnings(draw: Callable[..., bytes], *arguments: Any) -> tuple[bytes, list[Warning | str]]:
    """For a process of a pool, which has one thread and so can catch warnings to hand them back."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        return draw(*arguments), [warning.message for warning in caught]


class _Task(NamedTuple):
    scene: int
    frame: int
    future: Future[Any]
    frames: int = 1  # how many its scene has
    last_of: Path | None = None  # the file that may go once this is done


class _Dispatcher:
    """Keeps an executor a little ahead of the caller."""

    def __init__(self, executor: Executor, stills: bool, opener: Opener, threads: int) -> None:
        from concurrent.futures import ProcessPoolExecutor

        self.executor, self.stills, self.opener, self.threads = executor, stills, opener, threads
        self.is_pool = isinstance(executor, ProcessPoolExecutor)
        self.dask = getattr(executor, "_client", None) if type(executor).__module__.startswith("distributed.") else None
        workers = sum(self.dask.nthreads().values()) if self.dask else getattr(executor, "_max_workers", os.cpu_count())
        self.ahead = 2 * max(workers or 0, 2)
        self.failed = -1  # the last scene to have yielded an error

    def run(self, sources: Iterable[Source]) -> Iterator[Rendered]:
        pending: deque[_Task] = deque()
        with ExitStack() as stack:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="phigs-"))) if self.is_pool else None
            stack.callback(lambda: [task.future.cancel() for task in pending])
            for scene, source in enumerate(sources):
                for task in self._submit(scene, source, folder):
                    pending.append(task)
                    while pending and (len(pending) >= self.ahead or pending[0].future.done()):
                        yield from self._finish(pending.popleft())
            while pending:
                yield from self._finish(pending.popleft())

    def _submit(self, scene: int, source: Source, folder: Path | None) -> Iterator[_Task]:
        submit: Callable[..., Future[Any]] = self.executor.submit
        submit, frame = functools.partial(submit, _with_warnings) if self.is_pool else submit, 0
        try:
            if self.is_pool and self.stills and isinstance(source, str | os.PathLike):
                yield _Task(scene, 0, submit(_open_and_draw, _current_folder(), source, self.opener, self.threads))
                return
            reel = self.opener(source)
            key, count = f"phigs-scene-{uuid.uuid4().hex}", len(reel.shots)
            parcel: Any = pickle.dumps(reel, pickle.HIGHEST_PROTOCOL)
            if folder is not None:
                (folder / key).write_bytes(parcel)
                parcel = folder / key
            elif self.dask is not None and count > 1:
                # The result of a task, unlike scattered data, is made again if the workers that hold it die.
                with warnings.catch_warnings(action="ignore", category=UserWarning):  # it would advise scattering
                    parcel = self.dask.submit(bytes, parcel, key=key)
            for frame in range(count):
                spent = parcel if folder is not None and frame == count - 1 else None
                yield _Task(scene, frame, submit(_draw_remotely, key, parcel, frame, self.threads), count, spent)
                if self.failed == scene:
                    return
        except Exception as error:
            failure: Future[Any] = Future()
            failure.set_exception(error)
            yield _Task(scene, frame, failure)

    def _finish(self, task: _Task) -> Iterator[Rendered]:
        if task.scene == self.failed:
            task.future.cancel()
            return
        try:
            result = task.future.result()
        except Exception as error:
            self.failed = task.scene
            lost = isinstance(error, BrokenExecutor)
            yield Rendered(
                task.scene, task.frame, b"", PhigsError("a worker died before it was done") if lost else error
            )
            return
        png, messages = (result, ()) if isinstance(result, bytes) else result
        for message in messages:
            warnings.warn(message, stacklevel=3)
        if task.last_of is not None:
            task.last_of.unlink()
        yield Rendered(task.scene, task.frame, png, frame_count=task.frames)
