"""`Model`: the scene that an import returns, which knows its file's animations and cameras."""

import dataclasses
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from phigs import elements as el
from phigs.errors import InvalidValueError
from phigs.queries import bounds
from phigs.scene import Scene
from traversal.geometry.transforms import IDENTITY, dot, product
from traversal.tables.views import Camera
from traversal.values import fields
from traversal.values.arrays import Matrix
from traversal.values.fields import checked

if TYPE_CHECKING:  # a program that reads no model does not load them
    from phigs.models.model_tree import Node
    from phigs.models.rig import Rig, Track


class Animation(NamedTuple):
    """One of a model's animations. `duration` is the time of its last keyframe, in seconds."""

    name: str
    duration: float


@dataclasses.dataclass(frozen=True)
class Model(Scene):
    """The scene of a model file, as `import_model` returns it. Only glTF has animations and cameras.

    They belong to this object and not to the store, so an archive keeps the pose of the moment.
    """

    _rig: "Rig" = dataclasses.field(kw_only=True, repr=False, compare=False)
    _crease_angle: float = dataclasses.field(kw_only=True, repr=False, compare=False)

    @property
    def animations(self) -> tuple[Animation, ...]:
        """The name and the duration of each, in the file's order."""
        return tuple(Animation(clip.name, _duration(clip.tracks)) for clip in self._rig.clips)

    @property
    def cameras(self) -> tuple[str, ...]:
        """The names of the file's cameras."""
        return tuple(lens.name for lens in self._rig.lenses)

    def duration(self, animation: str | int | None = None) -> float:
        """The seconds for which `pose` has something to show, given the same `animation`."""
        return _duration(self._tracks(animation))

    def pose(self, time: float, animation: str | int | None = None) -> None:
        """Edit the store, in one transaction, to show an animation `time` seconds after its start.

        `animation` is a name or a number. By default the first plays together with those that move other things,
        since some files have an animation for each part. What the animation does not move is at rest, and past its
        ends it stands still. A node's first `SetLocalTransform` is replaced, and so are the primitives of a mesh
        with a skin or morph targets.

        Raises `InvalidValueError` if there is no such animation, and `StructureNotFoundError` if a structure that
        moves has been deleted or renamed.
        """
        from phigs.models.structures import primitives

        with np.errstate(all="ignore"):
            matrices, meshes = self._rig.pose(self._tracks(animation), checked("time", fields.number, time))
            edits: dict[Node, Sequence[el.Element]] = {
                node: [el.SetLocalTransform(matrix)] for node, matrix in matrices.items() if node.structure
            }
            for mesh, parts in meshes.items():
                edits[mesh] = primitives(parts, self._crease_angle)
        with self.store.transaction():
            for node, elements in edits.items():
                self._replace(str(node.structure), el.Primitive if node in meshes else el.SetLocalTransform, elements)

    @np.errstate(all="ignore")
    def camera(self, camera: str | int = 0) -> Camera:
        """One of the file's cameras, by name or number, where the present pose puts it.

        Give it to the workstation to look through it: `model.workstation.camera = model.camera()`. At the
        workstation's present size it shows at least what the file's picture would, without distortion.
        Raises `InvalidValueError` if there is no such camera.
        """
        lens = self._rig.lenses[_choose("camera", camera, self.cameras)]
        matrix = self._world(lens.node)
        eye, up, forward = matrix[:3, 3], matrix[:3, 1], -matrix[:3, 2] / (math.hypot(*matrix[:3, 2]) or 1)
        width, height = self.workstation.size if self.workstation else (1, 1)
        half = lens.height * max((lens.aspect or 0) * height / width, 1) * min(width / height, 1)  # of the shorter side
        # The file gives no target. One that is level with the middle of the model suits turning about it.
        box = bounds(self.store, str(self._rig.structure))
        depth = max(0.0 if box is None else dot(np.mean(box, axis=0) - eye, forward), 2 * lens.near)
        if lens.projection == "parallel":  # whose front plane may be at the eye, where ours cannot
            target, back = eye + depth * forward, half
            angle, far = 2 * math.atan(half / (depth + back)), (lens.far or math.inf) + back
            return Camera(eye - back * forward, target, up, angle, "parallel", lens.near + back, far)
        angle, far = 2 * math.atan(half), lens.far or 100 * depth
        return Camera(eye, eye + depth * forward, up, angle, near=lens.near, far=far, clip_back=lens.far is not None)

    def _tracks(self, animation: str | int | None) -> list["Track"]:
        names = [clip.name for clip in self._rig.clips]
        first = self._rig.clips[_choose("animation", 0 if animation is None else animation, names)]
        playing = {(track.node, track.target): track for track in first.tracks}
        for clip in self._rig.clips[1:] if animation is None else ():
            tracks = {(track.node, track.target): track for track in clip.tracks}
            playing |= tracks if playing.keys().isdisjoint(tracks) else {}
        return list(playing.values())

    def _replace(self, structure: str, kind: type, elements: Sequence[el.Element]) -> None:
        """Put elements in the places of the first of their kind, or else at the start."""
        places = [place for place, old in enumerate(self.store[structure], 1) if isinstance(old, kind)]
        with self.store.open(structure) as editor:
            for editor.pointer, element in zip(places, elements, strict=False):
                editor.replace(element)
            if not places:
                editor.pointer = 0
                editor.insert(*elements)

    def _world(self, node: "Node | None") -> Matrix:
        matrix = IDENTITY
        while node is not None and node.structure is not None:
            placed = (old.matrix for old in self.store[node.structure] if isinstance(old, el.SetLocalTransform))
            matrix, node = product(next(placed, IDENTITY), matrix), self._rig.parents[node]
        return matrix


def _duration(tracks: list["Track"]) -> float:
    return max((float(track.times[-1]) for track in tracks), default=0.0)


def _choose(what: str, choice: object, names: Sequence[str]) -> int:
    """The number of an animation or a camera. Digits are a number, unless they are a name."""
    if isinstance(choice, str) and choice in names:
        return names.index(choice)
    if str(choice).isdecimal() and int(str(choice)) < len(names):
        return int(str(choice))
    if not names:
        raise InvalidValueError(f"the model has no {what}s")
    listed = ", ".join(f"{number} {name!r}" for number, name in enumerate(names[:20])) + ", ..." * (len(names) > 20)
    raise InvalidValueError(f"the model has no {what} {choice!r:.80}; it has {listed}")
