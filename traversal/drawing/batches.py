"""Primitives that are drawn as one, and batches that are prepared together.

Making geometry costs much the same for one small shape as for a hundred, and so does each draw. So a run of small
primitives under one state is merged into a `Batch`, and small batches, wherever they are drawn, into a `Pack`.
Neither changes a pixel.
"""

import dataclasses
import itertools
from collections.abc import Hashable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from raster.errors import PhigsError
from raster.geometry import Geometry, Pieces
from traversal.drawing.forms import Form, drawn_shape, geometry_of, traits_of
from traversal.drawing.weak_cache import WeakCache
from traversal.geometry.shape import Kind, Shape, merge, merge_key
from traversal.paths import located
from traversal.protocols import Primitive
from traversal.state import State
from traversal.values.arrays import Array
from traversal.values.fields import StructureId

_MOST_MERGED = 64  # vertices; a shape with more is worth a draw of its own
_MOST_MERGED_FACETS = 128
_MOST_PACKED = 512  # and with more than this, preparing on its own
_MOST_FORMS = 8  # kept for one pack

Member: TypeAlias = tuple[Primitive, StructureId, int]  # a primitive and its place, for errors


class Drawable(NamedTuple):
    """One form of a pack's shapes, as the rasterizer finds it."""

    addresses: Sequence[int]  # of each batch's geometry
    first_facets: Sequence[int]  # the number that the rasterizer gives to each batch's first facet
    owner: Geometry | Pieces


class Pack:
    """The shapes of some batches, as one."""

    def __init__(self, batches: Sequence["Batch"], shapes: Sequence[Sequence[Shape]], ramps: bool, paint: bytes):
        """`shapes` are those of each batch, and `paint` is empty or has a color for each shape."""
        members = list(itertools.chain.from_iterable(shapes))
        self.shape = merge(members)
        self.traits = traits_of(self.shape, ramps)._replace(painted=bool(paint))
        if paint:
            colors = np.frombuffer(paint, np.float32).reshape(len(members), -1)
            self.shape = self.shape._replace(facet_colors=colors.repeat([*map(Shape.facet_count, members)], axis=0))
        # The ends of each batch's facets and vertices, in the shape and in its lead. A batch with a lead is single.
        self._ends: Sequence[Array] = ()
        self._lead_ends: Sequence[Array] = ()
        if len(batches) > 1:
            vertices = np.cumsum([len(shape.vertices) for shape in members])[np.cumsum([*map(len, shapes)]) - 1]
            self._ends = np.cumsum([batch.ends[-1] for batch in batches]), vertices
            leads = [(shape.lead.facet_count(), len(shape.lead.vertices)) for shape in members if shape.lead]
            self._lead_ends = tuple(np.cumsum(leads, axis=0).T) if leads else ()
        self._drawables: dict[Form, Drawable] = {}

    def drawable(self, form: Form) -> Drawable:
        if form not in self._drawables:
            if len(self._drawables) >= _MOST_FORMS:
                self._drawables.clear()
            self._drawables[form] = self._build(form)
        return self._drawables[form]

    def _build(self, form: Form) -> Drawable:
        geometry, shape = geometry_of(self.shape, form), drawn_shape(self.shape, form)
        ends = self._ends if shape is self.shape else self._lead_ends
        if not ends:
            return Drawable([geometry.address], [0], geometry)
        facet_ends, vertex_ends = ends
        facets = np.arange(len(geometry.indices), dtype=np.int32) if geometry.facets is None else geometry.facets
        firsts = np.append(0, vertex_ends[:-1])
        boxes = np.stack([extreme.reduceat(shape.vertices, firsts) for extreme in (np.minimum, np.maximum)], axis=1)
        pieces = Pieces(
            dataclasses.replace(geometry, facets=facets), np.asarray(facets.searchsorted(facet_ends)), boxes
        )
        return Drawable(pieces.addresses, [0, *facet_ends[:-1].tolist()], pieces)


class Batch:
    """One primitive, or several small ones that are drawn as one. Every execution of them shares it."""

    __slots__ = ("__weakref__", "ends", "number", "pack", "primitives")

    def __init__(self, primitives: Sequence[Primitive], shapes: Sequence[Shape]) -> None:
        self.primitives = primitives
        self.ends = [*itertools.accumulate(map(Shape.facet_count, shapes))]  # of each one's facets
        self.pack: Pack  # these two are set by `Packer.finish`
        self.number: int


class Run(NamedTuple):
    """Primitives of one structure that follow each other with nothing but changes of color between them."""

    members: list[Member]
    state: State
    paints: list[dict[Kind, bytes]]  # for each, the colors that are known so far, as float32 RGB or one index


class Packer:
    """Finds the batches for one segment, and packs the new ones once it has seen them all."""

    def __init__(self, known: WeakCache[Batch], ramps: bool) -> None:
        # A batch holds its primitives, so their ids stay theirs for as long as it is known.
        self._known, self._ramps = known, ramps
        self._new: dict[Hashable, list[tuple[Batch, Sequence[Shape], bytes]]] = {}

    def single(self, member: Member, state: State, packed: bool = True, shape: Shape | None = None) -> Batch:
        """With `packed`, it may share its pack."""
        primitive = member[0]
        identity = id(primitive), primitive._variant(state), packed
        batch = self._known.get(identity)
        if batch is None:
            shape = shape or _shape(member, state)
            key = self._key(shape) if packed and _fits(shape, _MOST_PACKED) else None
            batch = self._add(identity, (primitive,), (shape,), key or identity)
        return batch

    def merged(self, run: Run, least_painted: int) -> Iterator[Batch]:
        """The batches of a run, in order. Colors are built into one that has at least `least_painted` members."""
        shapes = [self._shape_unless_large(member, run.state) for member in run.members]
        paints = [known.get(shape.kind, b"") if shape else b"" for shape, known in zip(shapes, run.paints, strict=True)]
        keys = [self._key(shape) if shape and _merges(shape) else None for shape in shapes]
        for (key, _), alike in itertools.groupby(range(len(keys)), lambda k: (keys[k], len(paints[k]))):
            numbers = list(alike)
            if key is None:
                yield from (self.single(run.members[k], run.state, True, shapes[k]) for k in numbers)
            elif shapes[numbers[0]].colors is shapes[numbers[0]].facet_colors is None and len(numbers) >= least_painted:
                colors = paints[numbers[0] : numbers[-1] + 1]
                yield self._batch(run, shapes, numbers, key, b"".join(colors) if len(set(colors)) > 1 else b"")
            else:
                for _, same in itertools.groupby(numbers, paints.__getitem__):
                    yield self._batch(run, shapes, list(same), key, b"")

    def _shape_unless_large(self, member: Member, state: State) -> Any:
        known = self._known.get((id(member[0]), member[0]._variant(state), True))
        return None if known and known.ends[-1] > _MOST_MERGED_FACETS else _shape(member, state)

    def _batch(self, run: Run, shapes: list[Shape], numbers: list[int], key: Hashable, paint: bytes) -> Batch:
        first, span = numbers[0], slice(numbers[0], numbers[-1] + 1)
        if len(numbers) == 1:
            return self.single(run.members[first], run.state, True, shapes[first])
        primitives = [member[0] for member in run.members[span]]
        identity = tuple(map(id, primitives)), tuple([each._variant(run.state) for each in primitives]), paint
        pack_key = (key, len(paint) // len(numbers)) if paint else key
        return self._known.get(identity) or self._add(identity, primitives, shapes[span], pack_key, paint)

    def _key(self, shape: Shape) -> Hashable:
        key = merge_key(shape)
        return (key, traits_of(shape, True)) if key and self._ramps else key

    def _add(
        self,
        identity: Hashable,
        members: Sequence[Primitive],
        shapes: Sequence[Shape],
        key: Hashable,
        paint: bytes = b"",
    ) -> Batch:
        batch = self._known.put(identity, Batch(members, shapes))
        self._new.setdefault(key, []).append((batch, shapes, paint))
        return batch

    def finish(self) -> None:
        for waiting in self._new.values():
            batches, shapes, paints = zip(*waiting, strict=True)
            pack = Pack(batches, shapes, self._ramps, b"".join(paints))
            for number, batch in enumerate(batches):
                batch.pack, batch.number = pack, number


def _shape(member: Member, state: State) -> Shape:
    try:
        return member[0]._shape(state)
    except PhigsError as error:
        raise located(error, *member[1:]) from None


def _fits(shape: Shape, most: int) -> bool:
    if shape.corners is not None:
        return len(shape.vertices) <= most and len(shape.corners) <= 6 * most
    if shape.kind is Kind.SURFACE:  # cutting up a long polygon may fail, and the error must name it
        return len(shape.vertices) <= _MOST_MERGED
    return len(shape.vertices) <= most


def _merges(shape: Shape) -> bool:
    """Not with a lead, which must be drawn before the next primitive."""
    return shape.lead is None and _fits(shape, _MOST_MERGED) and shape.facet_count() <= _MOST_MERGED_FACETS
