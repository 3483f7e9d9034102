"""Says why a first picture is empty or flat, from the finished frame and a short trace.

`Workstation.render` hands every frame to its `Hints`, which looks at only the first few.
"""

import difflib
import itertools
from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from phigs import elements as el
from phigs.errors import LimitError
from phigs.store import Store
from phigs.workstation.frame import Frame
from traversal.drawing.lookups import mapping_in_force, texture_in_force
from traversal.drawing.renderer import raster_view, windows
from traversal.geometry.shape import Kind
from traversal.geometry.transforms import product, transform_points
from traversal.reachable import reachable
from traversal.settings import Settings
from traversal.sinks.bounds import world_bounds
from traversal.sinks.trace import Visit, visits
from traversal.state import is_overlay
from traversal.tables.lights import AmbientLight
from traversal.values.fields import StructureId

_MOST_LOOKS = 8  # frames that one workstation ever examines
_MOST_VISITS = 2000  # elements traced for one of them
_SMALL_STORE = 1000  # structures; a larger store is searched for empty ones only if the picture is blank
_MOST_NAMED = 3
_LOOKUPS = el.SetTextureRepresentation, el.SetDataMappingRepresentation, el.SetDataMapping


class Hints:
    """What one workstation has been told. A program that goes on as it was means it, and is left alone."""

    def __init__(self) -> None:
        self._told: set[str] = set()
        self._accepted: Hashable = None  # how the workstation was set up when there was last nothing new to say
        self._looks = 0

    def about(self, frame: Frame, store: Store, roots: Sequence[StructureId], settings: Settings) -> list[str]:
        """The hints for a frame that have not been given before."""
        setup = len(roots), len(settings.lights), settings.background
        if setup == self._accepted or self._looks >= _MOST_LOOKS:
            return []
        self._looks += 1
        new = [hint for hint in _Examination(frame, store, roots, settings).hints() if hint not in self._told]
        self._told.update(new)
        self._accepted = None if new else setup
        return new


class _Examination:
    def __init__(self, frame: Frame, store: Store, roots: Sequence[StructureId], settings: Settings) -> None:
        self.frame, self.store, self.roots, self.settings = frame, store, roots, settings

    def hints(self) -> Iterator[str]:
        if not self.is_blank():
            yield from unfilled(self.store, self.roots, only_misspelled=True) if len(self.store) <= _SMALL_STORE else ()
            yield from self.unlit()
            yield from self.unmapped() if len(self.store) <= _SMALL_STORE and self.has_lookups() else ()
        elif not self.roots:
            if (filled := next((root for root in self.store.roots if self.store[root]), None)) is not None:
                yield f"the picture is empty: nothing is posted; try workstation.post({filled!r})"
        elif (box := self.box()) is None:
            yield from (f"the picture is empty: {hint}" for hint in unfilled(self.store, self.roots))
        elif not any(map(_hides_on_purpose, self.visits())):
            yield from self.camouflaged() if self.frame.primitives else self.out_of_view(box)

    def is_blank(self) -> bool:
        image = self.frame.pixels if self.frame.alpha is None else self.frame.alpha
        first = image[0, 0] if self.frame.alpha is None else 0
        return not ((image[::16, ::16] != first).any() or (image != first).any())

    def box(self) -> list[list[float]] | None:
        try:
            corners = world_bounds(self.store, self.roots, self.settings)
        except LimitError:
            return None
        return None if corners is None else corners.tolist()

    def visits(self) -> Iterator[Visit]:
        start = self.settings.start()
        every = itertools.chain.from_iterable(visits(self.store, root, start) for root in self.roots)
        return itertools.islice(every, _MOST_VISITS)

    def unlit(self) -> Iterator[str]:
        """An ordinary scene ends the trace at its first primitive: it is lit, or there is no word of lights."""
        hint, is_switched = None, any(type(each) is el.SetLightSourceState for each in self.settings.initial_attributes)
        for visit in self.visits():
            is_switched = is_switched or isinstance(visit.element, el.SetLightSourceState)
            if not isinstance(visit.element, el.Primitive):
                continue
            state = visit.state
            lights = {**self.settings.lights, **state.lights} if state.lights else self.settings.lights
            shaping = any(not isinstance(lights[on], AmbientLight) for on in state.lights_on if on in lights)
            if shaping or state.lm_bindings or not (lights or state.lights_on or hint):
                return
            if hint or not state.illuminated or visit.element._shape(state).kind is not Kind.SURFACE:
                continue
            if undefined := sorted(on for on in state.lights_on if on not in lights):
                hint = (
                    f"light {undefined[0]} is turned on, but is not defined; "
                    f"try workstation.lights[{undefined[0]}] = phigs.Headlight('white')"
                )
            elif not is_switched:
                hint = f"lights are defined, but none is on; add el.SetLightSourceState(on={list(lights)[:8]}) first"
        if hint:
            yield f"surfaces look flat: {hint}"

    def has_lookups(self) -> bool:
        every = itertools.chain.from_iterable(map(self.store._elements, self.store))
        kinds = {type(element) for element in itertools.islice(every, _MOST_VISITS)}
        return bool(self.settings.textures or self.settings.data_mappings) or not kinds.isdisjoint(_LOOKUPS)

    def unmapped(self) -> Iterator[str]:
        """A texture that no surface can show, or data that nothing colors though there is a mapping."""
        textured: set[bool] = set()
        mapped: set[bool] = set()
        has_mapping = bool(self.settings.data_mappings)
        for visit in self.visits():
            element, state = visit.element, visit._state
            has_mapping |= isinstance(element, el.SetDataMappingRepresentation | el.SetDataMapping)
            if not isinstance(element, el.Primitive) or is_overlay(state):
                continue
            if hasattr(element, "texture_coordinates") and texture_in_force(state, self.settings, state.texture_index):
                textured.add(element.texture_coordinates is not None or isinstance(element, el.NurbsSurface))
            if getattr(element, "data", None) is not None or getattr(element, "facet_data", None) is not None:
                mapped.add(mapping_in_force(state, self.settings) is not None)
        if textured == {False}:
            yield "the texture does not show: no surface under it has texture_coordinates"
        if mapped == {False} and has_mapping:
            yield "the data does not show: no data mapping is chosen for it; add el.SetDataMapping(mapping) before it"

    def camouflaged(self) -> Iterator[str]:
        if self.frame.alpha is None and (self.frame.primitive_map < 0).any():  # or it is all one color on purpose
            color = "#{:02x}{:02x}{:02x}".format(*self.frame.rgb[0, 0])
            cure = "let a light reach them" if color == "#000000" else "give them one: the default is white"
            yield (
                f"the picture looks empty: the primitives in view have the background's color, {color}; "
                f"change the background, or {cure}"
            )

    def out_of_view(self, box: list[list[float]]) -> Iterator[str]:
        corners = np.array(list(itertools.product(*zip(*box, strict=True))))
        (left, right, _, _), shown = windows(self.settings)
        where = "from ({:.4g}, {:.4g}, {:.4g}) to ({:.4g}, {:.4g}, {:.4g})".format(*box[0], *box[1])
        up = getattr(self.settings.camera, "up", (0, 1, 0))
        reframe = f"try workstation.look_at({'up=' + repr('z') if abs(up[2]) > abs(up[1]) else ''})"
        for view in self.frame.views:
            orientation, mapping, clip = raster_view(view, shown)
            with np.errstate(all="ignore"):
                matrix = product(mapping, orientation)
                seen = transform_points(matrix, corners)
                ahead = corners @ matrix[3, :3] + matrix[3, 3] > 0
            if ahead.all() and (seen >= clip[::2]).all() and (seen <= clip[1::2]).all():
                if 0 < np.ptp(seen[:, :2], axis=0).max() < (right - left) / self.settings.size[0]:
                    yield f"the picture is empty: the scene, {where}, is under a pixel wide; {reframe}"
                return
        yield f"the picture is empty: nothing is in view; the scene lies {where}; {reframe}"


def unfilled(store: Store, roots: Sequence[StructureId], only_misspelled: bool = False) -> Iterator[str]:
    """An empty structure beside others that draw is a placeholder, unless a root has nearly its name."""
    reached = reachable(store._children, roots)
    empty = [structure for structure in reached if not store[structure]][:_MOST_NAMED]
    unused = {str(name).casefold(): name for name in (store.roots if empty else ()) if store[name]}
    for structure in empty:
        above = reachable(store._parents, [structure])
        near = [unused[word] for word in _like(structure, list(unused)) if unused[word] not in above]
        near = [name for name in near if structure not in roots or name not in reached]
        parent = next(filter(reached.__contains__, store._parents(structure)), None)
        use = "is posted" if structure in roots else f"is executed by {parent!r}"
        if near or not only_misspelled:
            advice = f"; did you mean {near[0]!r}?" if near else ""
            yield f"structure {structure!r} {use}, but has no elements{advice}"


def _like(structure: StructureId, words: list[str]) -> list[str]:
    """Those that may be what was meant. Names that differ in a number are of one family, and no slip."""
    word = str(structure).casefold()
    near = difflib.get_close_matches(word, words, cutoff=0.75)
    return [other for other in near if list(filter(str.isdigit, other)) == list(filter(str.isdigit, word))]


def _hides_on_purpose(visit: Visit) -> bool:
    state = visit.state
    return bool(
        state.modeling_clip
        or state.interior_style == "empty"
        or state.surface_properties.transparency == 1
        or state.frame_buffer_mask
        or state.frame_buffer_comparison
    )
