"""All the triangles, segments and points of a scene, as the rasterizer sets them up, and their colors."""

import ctypes
import dataclasses
from array import array
from collections.abc import Callable
from typing import Any

import numpy as np

from raster.display_list import Slots
from raster.group import Group
from raster.machine_code import Kernels
from raster.paths.arrays import Array, lengths, rows
from raster.records.frame import CORNERS, IN_ORDER, SUBPIXELS, Chunk, ViewRecord
from raster.records.paths import Listed, Listing, Sample
from raster.render import Scene, Scratch, render
from raster.style import Style
from raster.target import MAX_SIZE, Target

MOST_PRIMITIVES = 8_000_000  # past this a scene is only an image, which needs no memory for each
_MOST_CHUNKS = 8192  # likewise for what is gone through and does not show


def restyled(slots: Slots, change: Callable[[Style], Style]) -> Slots:
    """The same slots with other styles in them."""
    styles = {style.address: change(style) for style in slots.kept}
    table = array("Q", slots.table)
    for column in (1, 2):
        table[column::3] = array("Q", [address and styles[address].address for address in table[column::3]])
    return slots._replace(table=table, kept=list(styles.values()))


class Primitives:
    """They have been culled and clipped, and are in no particular order. Every draw must name a slot.

    They are set up on the largest raster there is, which brings the snapping of vertices down to `grid` pixels.
    If there are too many, `complete` is false and there are none.
    """

    def __init__(self, scene: Scene) -> None:
        self.scene, self.size, self.background = scene, scene.target.size, _background(scene.target)
        self._zoom = zoom = 1 << (MAX_SIZE // max(self.size)).bit_length() - 1
        self.grid = 1 / (zoom * SUBPIXELS)
        self.styles: list[Style] = list(scene.slots.kept)
        self.view_boxes = _view_boxes(scene)
        self._scratch = Scratch()

        def enlarged(style: Style) -> Style:
            return dataclasses.replace(style, dash=tuple(zoom * k for k in style.dash)) if style.dash else style

        slots = restyled(scene.slots, enlarged)
        target = scene.target._replace(size=(self.size[0] * zoom, self.size[1] * zoom), antialias=True)
        count = self._set_up(scene._replace(target=target, slots=slots))
        self.complete = count is not None
        listed, recent = np.empty(count or 0, Listed), np.zeros(1 << (count or 0).bit_length(), np.int32)
        worker = ctypes.addressof(self._scratch.workers[0])
        self._listing = Listing(worker, listed.ctypes.data, 0, recent.ctypes.data, len(recent) - 1)
        if count:
            self.run("list_primitives", self._listing)
        self._listed = listed[: self._listing.count]

        addresses = np.array([style.address for style in slots.kept], np.int64)
        by_address = addresses.argsort()
        self.style = by_address[addresses[by_address].searchsorted(self._listed["style"])]
        self.draw, self.outlines = self._listed["draw"].copy(), self._listed["outlines"].copy()
        flags = self._listed["primitive"]["flags"]
        self.corners = (flags & CORNERS).astype(np.int8)
        self.solid = (flags & IN_ORDER == 0) | self.styled(
            lambda style: style.hidden_only
        )  # it replaces all that it covers

    def _set_up(self, scene: Scene) -> int | None:
        scratch, count, counted = self._scratch, 0, 0
        scratch.begin(scene)
        chunks: Any = scratch.frame.opaque.chunks
        while not scratch.frame.last_wave:
            scratch.run(scratch.kernels.extend_wave)
            scratch.run(scratch.kernels.set_up_chunks, scene.threads)
            for number in range(counted, counted := chunks.count):
                count += Chunk.from_address(chunks.items + number * ctypes.sizeof(Chunk)).primitives.count
            if count > MOST_PRIMITIVES or counted > _MOST_CHUNKS:
                return None
        return count

    def run(self, entry: str, record: ctypes.Structure) -> None:
        """Call a kernel that takes the frame and a record."""
        kernel = getattr(self._scratch.kernels, entry)
        self._scratch.run(lambda frame, _: kernel(frame, ctypes.addressof(record)))

    def share(self, work: Callable[[Kernels, int, int], None], jobs: range) -> None:
        """Have several threads call `work` with the kernels, the frame's address and each of the jobs."""
        scratch, waiting = self._scratch, iter(list(jobs))

        def take_jobs(frame: int, _: int) -> None:
            while not scratch.frame.fault and (job := next(waiting, None)) is not None:
                work(scratch.kernels, frame, job)

        if jobs:
            scratch.run(take_jobs, min(self.scene.threads, len(jobs)), brief=False)

    def styled(self, read: Callable[[Style], Any], numbers: Array | slice = slice(None)) -> Array:
        """Something about the style of each."""
        return np.array([read(style) for style in self.styles] or [False])[self.style[numbers]]

    def vertices(self, numbers: Array, corners: int) -> tuple[Array, Array]:
        """(n, corners, 2) places and (n, corners) depths."""
        words = rows(self._listed.view(np.int32).reshape(-1, self._listed.itemsize // 4), numbers)
        places = words[:, : 2 * corners].reshape(-1, corners, 2) * self.grid
        return places, words.view(np.float32)[:, 6 : 6 + corners].astype(np.float64)

    def order(self, numbers: Array) -> Array:
        """A number for each that is higher if it is drawn later."""
        return np.asarray(self.draw[numbers].astype(np.int64) << 32 | self._listed["primitive"]["row"][numbers])

    def dash_places(self, numbers: Array, points: Array) -> Array:
        """How far into its dash pattern each segment is at some (n, k, 2) points of it."""
        listed, (origins, _) = rows(self._listed, numbers), self.vertices(numbers, 1)
        return np.asarray(lengths(points - origins) * listed["pace"][:, None] + listed["phase"][:, None] / self._zoom)

    def marker_widths(self, numbers: Array) -> Array:
        return self._listed["primitive"]["q1"][numbers].astype(np.float64)

    def colors_at(self, numbers: Array, points: Array) -> tuple[Array, Array]:
        """The (n, 4) RGBA bytes that each shows at a point, and how that varies across it."""
        samples = np.empty(len(numbers), Sample)
        samples["number"], (samples["x"], samples["y"]) = numbers, np.rint(points / self.grid).T
        self._listing.samples, self._listing.sample_count = samples.ctypes.data, len(samples)  # type: ignore[assignment]
        self.run("shade_samples", self._listing)
        return np.rint(np.nan_to_num(samples["color"]) * 255).astype(np.int16), samples["variation"].copy()


def _background(target: Target) -> tuple[int, ...] | None:
    """As the device shows it, over one repeat of its dithering."""
    if target.transparent:
        return None
    shown = render(Group([]), [], target._replace(size=(8, 8)), 1).rgb
    return tuple(np.rint(shown.mean(axis=(0, 1))).astype(int).tolist())


def _view_boxes(scene: Scene) -> Array:
    """The least and greatest x and y that each view draws on, as (views, 2, 2)."""
    views, (left, right, bottom, top) = scene.views.view(ViewRecord).ravel(), scene.target.window
    limits = np.stack([views["clip_low"], views["clip_high"]], axis=1)[..., :2]
    boxes = (limits - (left, top)) / (right - left, bottom - top) * scene.target.size
    return np.sort(boxes, axis=1).clip(0, scene.target.size)
