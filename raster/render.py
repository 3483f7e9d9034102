"""Draw a group on a target."""

import contextlib
import ctypes
import functools
import weakref
from array import array
from collections import deque
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from raster import machine_code
from raster.display_list import DisplayList, Slots
from raster.errors import InvalidValueError, LimitError, MissingStyleError
from raster.lazy import lazy
from raster.machine_code import is_compiled
from raster.records import frame as records
from raster.records.device import display_table, pack_device
from raster.records.layout import CACHE_LINE
from raster.style import RGB, Quantization, Side, Style
from raster.target import MAX_SIZE, Target, View
from raster.threads import MAX_THREADS, run_together, usable_cores

__all__ = ["MAX_DRAWS", "Image", "is_compiled", "render"]

MAX_DRAWS = 2**31 - 1
_KEPT_BYTES = 64 << 20  # a larger piece of working memory is given back after the frame
_BRIEF_EFFORT = 8e8  # in the kernels' plain pixels; about a fifth of a second
_SHADING_EFFORT = 50  # for each pixel of the raster
_NO_SLOTS = Slots(array("Q"))


class Scene(NamedTuple):
    """All that an `Image` was drawn from, so that it can be drawn again."""

    group: DisplayList
    slots: Slots
    views: NDArray[np.float64]  # a copy, with a row for each `ViewRecord`
    target: Target
    table: NDArray[np.uint8] | None
    threads: int


class Usage:
    """What has been read of an image. Unlike the image, it costs nothing to keep until the next frame."""

    identities = False  # depths, draws or facets


class Image:
    """A rendered picture. Row 0 of every array is the top.

    `pixels` holds the stored values: (h, w) on an indexed buffer, (h, w, 3) on a component one. `alpha` is
    (h, w) if the target is transparent, and otherwise None. The first use of `depth`, `draws` or `facets`
    draws the scene once more to find all three, unless `render` was told to `identify`. They describe the nearest
    surface at the center of a pixel, whether or not the picture is anti-aliased.
    """

    def __init__(self, scene: Scene, identify: bool = False) -> None:
        self.scene, self.usage = scene, Usage()
        self._found = arrays = _draw(scene, color=True, identify=identify and not scene.target.antialias)
        self.pixels: NDArray[np.uint8] = arrays["pixels"]
        self.alpha: NDArray[np.uint8] | None = arrays.get("alphas")

    @lazy
    def rgb(self) -> NDArray[np.uint8]:
        """(h, w, 3) colors as the display table shows them, not multiplied by alpha."""
        table = self.scene.table
        if table is None:
            return self.pixels
        if self.pixels.ndim == 2:
            return table.take(self.pixels, axis=0)
        return np.stack([table[:, c].take(self.pixels[..., c]) for c in range(3)], axis=2)

    @lazy
    def _identities(self) -> dict[str, NDArray[Any]]:
        self.usage.identities = True
        if "draws" in self._found:
            return self._found
        return _draw(
            self.scene._replace(target=self.scene.target._replace(antialias=False)), color=False, identify=True
        )

    @property
    def depth(self) -> NDArray[np.float32]:
        """(h, w) NPC z, or 0 where nothing is shown."""
        return self._identities["depths"]

    @property
    def draws(self) -> NDArray[np.int32]:
        """(h, w) the draw's ordinal with every call expanded, seen or not; -1 where nothing is shown."""
        return self._identities["draws"]

    @property
    def facets(self) -> NDArray[np.int32]:
        """(h, w) the facet's number in its geometry; -1 where nothing is shown."""
        return self._identities["facets"]


def render(
    group: DisplayList,
    views: Sequence[View],
    target: Target,
    threads: int | None = None,
    slots: Slots = _NO_SLOTS,
    identify: bool = False,
) -> Image:
    """Draw a group through `views`, which its styles index, by default on every usable core.

    `identify` says that depths, draws or facets will be wanted, so that one pass can find them with the colors.

    Raises `LimitError` if a side of the target is over `MAX_SIZE`, the group has over `MAX_DRAWS` draws or
    memory runs out, and `InvalidValueError` for a bad size, window, view or index.

    >>> from raster.geometry import Geometry
    >>> from raster.group import Draw, Group
    >>> corner = Geometry(np.array([(0, 0, 0.5), (1, 0, 0.5), (0, 1, 0.5)]), np.array([(0, 1, 2)]))
    >>> group = Group([Draw(corner, Style(), color=(1.0, 0.5, 0.0))])
    >>> render(group, [View(np.eye(4), np.eye(4))], Target((8, 8))).rgb[7, 0].tolist()
    [255, 128, 0]
    """
    width, height = target.size
    if width < 1 or height < 1:
        raise InvalidValueError(f"a raster cannot be {width} × {height} pixels")
    if max(width, height) > MAX_SIZE:
        raise LimitError(f"a raster of {width} × {height} pixels is past the limit of {MAX_SIZE} on a side")
    left, right, bottom, top = target.window
    if not (0 < abs(right - left) < np.inf and 0 < abs(top - bottom) < np.inf):
        raise InvalidValueError(f"the window {target.window} has no finite area")
    if group.draws > MAX_DRAWS:
        raise LimitError(f"the scene expands to more than the limit of {MAX_DRAWS:,} draws")
    if threads is not None and threads < 1:
        raise InvalidValueError(f"threads must be at least 1, not {threads}")
    threads = min(threads or usable_cores(), MAX_THREADS, _tiles(target))
    return Image(Scene(group, slots, _pack_views(views), target, display_table(target.frame_buffer), threads), identify)


def _tiles(target: Target) -> int:
    width, height = target.size
    return -(-width // records.TILE) * -(-height // records.TILE)


def _pack_views(views: Sequence[View]) -> NDArray[np.float64]:
    rows = np.zeros((len(views), ctypes.sizeof(records.ViewRecord) // 8))
    for row, (orientation, mapping, clip) in zip(rows, views, strict=True):
        if np.shape(orientation) != (4, 4) or np.shape(mapping) != (4, 4) or len(clip) != 6:
            raise InvalidValueError("a view needs two 4 × 4 matrices and six clip limits")
        given = np.concatenate([np.ravel(orientation, "F"), np.ravel(mapping, "F"), (*clip[::2], 1, *clip[1::2], 1)])
        row[: len(given)] = given
    return rows


def _aligned(size: int, allocate: Callable[..., NDArray[np.uint8]] = np.zeros) -> NDArray[np.uint8]:
    memory = allocate(size + CACHE_LINE, np.uint8)
    return memory[-memory.ctypes.data % CACHE_LINE :]


class Scratch:
    """The working memory of one render. The next reuses it, since fresh pages cost more than drawing."""

    def __init__(self) -> None:
        self.kernels = machine_code.load()
        self.frame = records.Frame()
        self.workers: list[records.Worker] = []
        self.layers = _aligned(0)
        self.borrowed: list[object] = []  # all else that the frame points to, until no thread can use it
        weakref.finalize(self, _release, self.kernels, self.frame, self.workers).atexit = False

    def run(self, entry: Callable[[int, int], object], threads: int = 1, brief: bool = True) -> None:
        """Call a kernel on several threads, each with a worker of its own, and raise what it reports."""
        while len(self.workers) < threads:
            self.workers.append(records.Worker.from_buffer(_aligned(ctypes.sizeof(records.Worker)).data))
        run_together(
            [functools.partial(self._call, entry, worker) for worker in self.workers[:threads]], self._stop, brief
        )
        match self.frame.fault:
            case records.OUT_OF_MEMORY:
                raise MemoryError
            case records.BAD_INDEX:
                raise InvalidValueError(f"a geometry has the index {self.frame.fault_value}, which is out of range")
            case records.BAD_VIEW:
                raise InvalidValueError(f"a style uses view {self.frame.fault_value}, which was not given")
            case records.NO_STYLE:
                raise MissingStyleError(self.frame.fault_value)

    def _call(self, entry: Callable[[int, int], object], worker: records.Worker) -> None:
        entry(ctypes.addressof(self.frame), ctypes.addressof(worker))

    def _stop(self) -> None:
        self.frame.fault = records.INTERRUPTED

    def is_brief(self, target: Target) -> bool:
        """Whether drawing the tiles cannot take long, by the sizes of the primitives that have been set up."""
        effort = sum(sum(worker.job.effort) for worker in self.workers)  # type: ignore[call-overload]
        effort += _SHADING_EFFORT * target.size[0] * target.size[1]
        return bool(effort * (records.SAMPLES if target.antialias else 1) < _BRIEF_EFFORT)

    def set(self, record: object = None, /, **fields: object) -> None:
        """Set fields of the frame, or of a record in it. An array is given by its address, and kept."""
        for name, value in fields.items():
            self.borrowed.append(value)
            setattr(record or self.frame, name, value.ctypes.data if isinstance(value, np.ndarray) else value)

    def supply(self, slots: Slots) -> None:
        self.set(
            self.frame.expansion,
            slots=slots.table.buffer_info()[0],
            slot_count=len(slots.table) // 3,
            tags=slots.tag_roles(),
            first_tag_counts=(slots.hidden.include is None, 0, slots.highlighted.include is None, 0),
            culling=slots.complete,
        )

    def begin(self, scene: Scene) -> None:
        """Start a frame, as far as its first wave."""
        target = scene.target
        device, tables = pack_device(target.frame_buffer, scene.table)
        background = _background(tuple(target.background), target.background_quantization)
        self.borrowed += [scene, tables, background]
        self.set(
            root=scene.group.address,
            views=scene.views.copy(),
            view_count=len(scene.views),
            width=target.size[0],
            height=target.size[1],
            window=tuple(target.window),
            device=device,
            background=background.address,
            antialias=target.antialias,
            transparent=target.transparent,
            kept_layers=0,
        )
        self.supply(scene.slots)
        for worker in self.workers:
            self.set(worker.job, effort=())
        self.run(self.kernels.begin_frame)

    def is_modest(self) -> bool:
        """Whether it is small enough to keep. Only translucency can make its buffers grow without a bound."""
        fragments = max(worker.fragments.capacity for worker in self.workers) * ctypes.sizeof(records.Fragment)
        return self.frame.translucent.chunks_made <= records.WAVE_CHUNKS and fragments <= _KEPT_BYTES

    def keep_layers(self, target: Target) -> None:
        """Give every tile layers of its own, which last from wave to wave."""
        size = ctypes.sizeof(records.Layers) if self.frame.detailed else records.Layers.__dict__["red"].offset
        needed = size * _tiles(target) * (records.SAMPLES if target.antialias else 1)
        layers = self.layers if len(self.layers) >= needed else _aligned(needed, np.empty)
        if needed <= _KEPT_BYTES:
            self.layers = layers
        self.set(kept_layers=layers, layers_size=size, started=np.zeros(_tiles(target), np.uint8))


def _release(kernels: machine_code.Kernels, frame: records.Frame, workers: list[records.Worker]) -> None:
    for worker in workers:
        kernels.release(ctypes.addressof(frame), ctypes.addressof(worker))


_spare: deque[Scratch] = deque(maxlen=1)


def _take_scratch() -> Scratch:
    with contextlib.suppress(IndexError):
        return _spare.pop()
    return Scratch()


@functools.lru_cache(maxsize=8)
def _background(color: RGB, quantization: Quantization) -> Style:
    return Style(front=Side(color=color), quantization=quantization)


def _draw(scene: Scene, color: bool, identify: bool) -> dict[str, NDArray[Any]]:
    """The images of a scene, under the names that `Frame` gives them."""
    width, height = scene.target.size
    padded = (-(-height // 4) * 4, -(-width // 4) * 4)
    scratch = _take_scratch()
    try:
        images: dict[str, NDArray[Any]] = {}
        if identify:
            images["depths"] = np.empty(padded, np.float32)
            images["draws"], images["facets"] = np.empty((2, *padded), np.int32)
        if color:
            indexed = scene.target.frame_buffer.components == 1
            images["pixels"] = np.empty(padded if indexed else (*padded, 3), np.uint8)
            if scene.target.transparent:
                images["alphas"] = np.empty(padded, np.uint8)
        scratch.set(pixels=None, alphas=None, depths=None, draws=None, facets=None)
        scratch.set(stride=padded[1], detailed=identify, **images)
        _draw_waves(scratch, scene)
        images = {name: np.ascontiguousarray(image[:height, :width]) for name, image in images.items()}
    except MemoryError:
        raise LimitError(f"there is not enough memory to draw this scene at {width} × {height}") from None
    # After an exception a thread may still be at work in the scratch, so only this path passes it on.
    scratch.borrowed.clear()
    if scratch.is_modest():
        _spare.append(scratch)
    return images


def _draw_waves(scratch: Scratch, scene: Scene) -> None:
    target, frame, kernels = scene.target, scratch.frame, scratch.kernels
    scratch.begin(scene)
    while not frame.last_wave:
        scratch.run(kernels.begin_wave)
        wave = frame.translucent if frame.setup_only else frame.opaque
        scratch.run(kernels.set_up_chunks, max(1, min(scene.threads, wave.chunks.count - frame.tickets[0])))
        if not frame.setup_only:
            if not frame.last_wave and not frame.kept_layers:
                scratch.keep_layers(target)
            scratch.run(kernels.draw_tiles, scene.threads, scratch.is_brief(target))
