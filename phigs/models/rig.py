"""What moves a model: keyframes on its nodes, and the skins and morph targets that deform its meshes.

The glTF reader makes a `Rig`, and `Model.pose` asks it what a moment of an animation changes.
"""

import dataclasses
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

import numpy as np

from phigs.models.model_tree import Indexed, Node, Part
from traversal.geometry.normals import cross, normalized
from traversal.geometry.transforms import IDENTITY, product
from traversal.values.arrays import Array, Matrix

Properties: TypeAlias = dict[str, Array]  # of a node: its "translation", "rotation", "scale" and morph "weights"
Skin: TypeAlias = list[tuple[Node, Matrix]]  # each joint, and the inverse of where it stood when it was bound

_CHUNK = 1 << 16  # vertices skinned at a time


def composed(properties: Properties) -> Array:
    """The matrix that scales, rotates by a quaternion (x, y, z, w) and translates. Rows of them give a stack."""
    quaternion = np.asarray(properties.get("rotation", (0, 0, 0, 1)), np.float64)
    x, y, z, w = quaternion.T
    two = 2 / np.maximum(x * x + y * y + z * z + w * w, 1e-30)
    columns = [
        [1 - two * (y * y + z * z), two * (x * y + z * w), two * (x * z - y * w)],
        [two * (x * y - z * w), 1 - two * (x * x + z * z), two * (y * z + x * w)],
        [two * (x * z + y * w), two * (y * z - x * w), 1 - two * (x * x + y * y)],
    ]
    linear = np.array(columns).T * np.asarray(properties.get("scale", (1, 1, 1)))[..., None, :]
    translation = np.asarray(properties.get("translation", (0, 0, 0)))
    matrices = np.zeros((*np.broadcast_shapes(linear.shape[:-2], translation.shape[:-1]), 4, 4))
    matrices[..., :3, :3], matrices[..., :3, 3], matrices[..., 3, 3] = linear, translation, 1
    return matrices


class Track(NamedTuple):
    """The keyframes of one property of a node."""

    node: Node
    target: str
    interpolation: str  # "STEP", "LINEAR" or "CUBICSPLINE"
    times: Array
    values: Array  # (keys, 1, width), or for a spline (keys, 3, width): the tangent in, the value, the tangent out

    def at(self, time: float) -> Array:
        """Before the first key and after the last, the value holds."""
        keys, after = self.values[:, self.values.shape[1] // 2], int(np.searchsorted(self.times, time, "right"))
        before = max(after - 1, 0)
        if after in (0, len(keys)) or self.interpolation == "STEP":
            return np.asarray(keys[before])
        start, end, span = keys[before], keys[after], self.times[after] - self.times[before]
        t = (time - self.times[before]) / span
        if self.interpolation == "CUBICSPLINE":
            slopes = (1 - t) * self.values[before, 2] - t * self.values[after, 0]
            return np.asarray(start + t * t * (3 - 2 * t) * (end - start) + span * t * (1 - t) * slopes)
        return _slerp(start, end, t) if self.target == "rotation" else np.asarray(start + t * (end - start))


def _slerp(start: Array, end: Array, t: float) -> Array:
    """The shorter way round, at an even speed."""
    start, end = (quaternion / (math.hypot(*quaternion) or 1) for quaternion in (start, end))
    cosine = math.fsum(start * end)
    angle = math.acos(min(abs(cosine), 1))
    first, second = (math.sin(share * angle) / math.sin(angle) if angle else share for share in (1 - t, t))
    return np.asarray(first * start + math.copysign(second, cosine) * end)


class Clip(NamedTuple):
    """One animation."""

    name: str
    tracks: list[Track]


class Pliable(NamedTuple):
    """A part as the file stores it, with what can deform it. Its normals, if any, have a row for each vertex."""

    part: Part
    targets: list[tuple[Array | None, Array | None]]  # what each morph target adds to the vertices and the normals
    joints: Array | None  # (vertices, influences), among those of a skin
    weights: Array | None

    def deformed(self, morph_weights: Iterable[float], joint_matrices: Array | None) -> Part:
        vertices, normals = self.part.vertices, None if self.part.normals is None else self.part.normals.rows
        for weight, (shift, turn) in zip(morph_weights, self.targets, strict=False):
            vertices = vertices + weight * shift if weight and shift is not None else vertices
            normals = normals + weight * turn if weight and turn is not None and normals is not None else normals
        if joint_matrices is not None:
            vertices, normals = self._skinned(vertices, normals, joint_matrices[:, :3])
        indexed = None if normals is None else Indexed(normals, self.part.corners)
        return dataclasses.replace(self.part, vertices=vertices, normals=indexed)

    def _skinned(self, vertices: Array, normals: Array | None, matrices: Array) -> tuple[Array, Array | None]:
        if self.joints is None or self.weights is None:
            return vertices, normals
        vertices, normals = vertices.astype(np.float64), None if normals is None else normals.astype(np.float64)
        for start in range(0, len(vertices), _CHUNK):
            rows = slice(start, start + _CHUNK)
            influences = zip(self.weights[rows].T, self.joints[rows].T, strict=True)
            blend = np.asarray(sum(weight[:, None, None] * matrices[joint] for weight, joint in influences))
            linear = blend[..., :3]
            vertices[rows] = (linear * vertices[rows, None]).sum(axis=2) + blend[..., 3]
            if normals is not None:
                cofactors = cross(linear[:, [1, 2, 0]], linear[:, [2, 0, 1]])
                normals[rows] = normalized((cofactors * normals[rows, None]).sum(axis=2))
        return vertices, normals


class Deformation(NamedTuple):
    """A mesh that follows the morph weights of the node that shows it, and perhaps a skin."""

    mesh: Node
    owner: Node
    parts: list[Pliable]
    skin: Skin | None


class Lens(NamedTuple):
    """A camera that looks down a node's −z axis. It shows `height` either way at a distance of 1, or at any."""

    name: str
    node: Node
    projection: str
    height: float
    aspect: float | None
    near: float
    far: float | None


@dataclass(eq=False)
class Rig(Node):
    """The root of a model that can move, or has cameras."""

    parents: dict[Node, Node | None] = field(default_factory=dict)  # of every node, parents first
    rest: dict[Node, Properties] = field(default_factory=dict)
    clips: list[Clip] = field(default_factory=list)
    deformations: list[Deformation] = field(default_factory=list)
    lenses: list[Lens] = field(default_factory=list)

    def pose(self, tracks: Iterable[Track], time: float) -> tuple[dict[Node, Matrix], dict[Node, list[Part]]]:
        """The matrix of each node that any clip moves, and the parts of each mesh that is deformed."""
        every = [track for clip in self.clips for track in clip.tracks]
        now = {track.node: dict(self.rest[track.node]) for track in every}
        for track in tracks:
            now[track.node][track.target] = track.at(time)
        moving = dict.fromkeys(track.node for track in every if track.target != "weights")
        matrices = {node: composed(now[node]) for node in moving}
        return matrices, dict(self._deformed(self.rest | now, matrices))

    def _deformed(self, now: dict[Node, Properties], matrices: dict[Node, Matrix]) -> Iterator[tuple[Node, list[Part]]]:
        world: dict[Node | None, Matrix] = {None: IDENTITY}
        for node, parent in self.parents.items() if any(skin for *_, skin in self.deformations) else ():
            local = matrices.get(node, node.matrix)
            world[node] = world[parent] if local is None else product(world[parent], local)
        for mesh, owner, parts, skin in self.deformations:
            joints = None if skin is None else np.array([product(world[joint], unbind) for joint, unbind in skin])
            yield mesh, [part.deformed(now[owner].get("weights", ()), joints) for part in parts]
