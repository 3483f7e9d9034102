"""Many frames, in this process, in a pool, or on a cluster."""

import io
import os
import pickle
import tempfile
import threading
import uuid
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from phigs.errors import PhigsError
from phigs.files import FilePath
from phigs.models import studio
from phigs.opening import open_scene
from phigs.scene import Scene
from phigs.store import Store
from phigs.workstation import Workstation
from traversal.tables.views import Camera
from traversal.values import fields
from traversal.values.fields import checked

if TYPE_CHECKING:
    import PIL.Image

MAX_TURNTABLE = 100_000

Source: TypeAlias = Workstation | Scene | Store | FilePath
Opener: TypeAlias = Callable[[Source], Workstation]


@dataclass(frozen=True)
class Rendered:
    """One frame of `render_many`, or the error that ended a scene."""

    source_index: int  # its place among the sources, from 0
    frame_index: int  # its place on the turntable, from 0
    png: bytes = field(repr=False)  # empty after an error
    error: Exception | None = None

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
    of its remaining frames, and the others go on.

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
    return render_opened(_open, sources, executor, turntable, threads)


def render_opened(
    opener: Opener,
    sources: Iterable[Source],
    executor: Executor | None,
    turntable: int | None,
    threads: int | None = None,
) -> Iterator[Rendered]:
    """As `render_many`, with another way to make a workstation of a file. A process pool must be able to pickle it."""
    checked("executor", fields.optional(fields.instance_of(Executor)), executor)
    turntable = checked("turntable", fields.optional(fields.integer_in(1, MAX_TURNTABLE)), turntable)
    threads = checked("threads", fields.optional(fields.integer_in(1)), threads)
    if isinstance(sources, str | os.PathLike | Workstation | Scene | Store):
        sources = [sources]
    sources = checked("sources", fields.items, sources)
    if executor is None:
        return _render_here(sources, turntable, opener, threads)
    return _Dispatcher(executor, turntable, opener, threads or 1).run(sources)


def _open(source: Source) -> Workstation:
    workstation = open_scene(source).workstation
    assert workstation is not None
    return workstation


def _prepare(source: Source, turntable: int | None, opener: Opener) -> tuple[Workstation, list[Camera | None]]:
    workstation = source.copy() if isinstance(source, Workstation) else opener(source)
    return workstation, [None] if turntable is None else list(studio.turntable(workstation, turntable))


def _draw(workstation: Workstation, camera: Camera | None, threads: int | None) -> bytes:
    if camera is not None:
        workstation.camera = camera
    stream = io.BytesIO()
    workstation.render(threads=threads).save(stream)
    return stream.getvalue()


def _render_here(
    sources: Iterable[Source], turntable: int | None, opener: Opener, threads: int | None
) -> Iterator[Rendered]:
    for scene, source in enumerate(sources):
        frame = 0
        try:
            workstation, cameras = _prepare(source, turntable, opener)
            for frame, camera in enumerate(cameras):
                yield Rendered(scene, frame, _draw(workstation, camera, threads))
        except Exception as error:
            yield Rendered(scene, frame, b"", error)


_worker = threading.local()  # the scene that this thread drew last, with all that its traversal cached


def _draw_remotely(key: str, parcel: bytes | Path, camera: Camera | None, threads: int) -> bytes:
    if getattr(_worker, "key", None) != key:
        _worker.workstation = pickle.loads(parcel.read_bytes() if isinstance(parcel, Path) else parcel)
        _worker.key = key
    return _draw(_worker.workstation, camera, threads)


def _open_and_draw(path: FilePath, opener: Opener, threads: int) -> tuple[bytes, list[Warning | str]]:
    """For a process of a pool, which has one thread and so can catch warnings to hand them back."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        return _draw(opener(path), None, threads), [warning.message for warning in caught]


class _Task(NamedTuple):
    scene: int
    frame: int
    future: Future[Any]
    last_of: Path | None = None  # the file that may go once this is done


class _Dispatcher:
    """Keeps an executor a little ahead of the caller."""

    def __init__(self, executor: Executor, turntable: int | None, opener: Opener, threads: int) -> None:
        from concurrent.futures import ProcessPoolExecutor

        self.executor, self.turntable, self.opener, self.threads = executor, turntable, opener, threads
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
        submit, frame = self.executor.submit, 0
        try:
            if self.is_pool and self.turntable is None and isinstance(source, str | os.PathLike):
                yield _Task(scene, 0, submit(_open_and_draw, source, self.opener, self.threads))
                return
            workstation, cameras = _prepare(source, self.turntable, self.opener)
            key = f"phigs-scene-{uuid.uuid4().hex}"
            parcel: Any = pickle.dumps(workstation, pickle.HIGHEST_PROTOCOL)
            if folder is not None:
                (folder / key).write_bytes(parcel)
                parcel = folder / key
            elif self.dask is not None and len(cameras) > 1:
                # The result of a task, unlike scattered data, is made again if the workers that hold it die.
                with warnings.catch_warnings(action="ignore", category=UserWarning):  # it would advise scattering
                    parcel = self.dask.submit(bytes, parcel, key=key)
            for frame, camera in enumerate(cameras):
                spent = parcel if folder is not None and frame == len(cameras) - 1 else None
                yield _Task(scene, frame, submit(_draw_remotely, key, parcel, camera, self.threads), spent)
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
        yield Rendered(task.scene, task.frame, png)
