"""The benchmark scenes in phigs, through its public API."""

import itertools
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import NDArray

import phigs
from benchmarks import scenes
from benchmarks.scenes import Scene
from phigs import elements as el

Draw = Callable[[int], NDArray[np.uint8]]  # from the number of a step to that step's picture

PARTS_IN_A_GROUP = 100


def _posted(store: phigs.Store, scene: Scene, contents: Iterable[el.Element]) -> phigs.Workstation:
    with store.open("root") as root:
        if scene.indices.shape[1] == 2:
            root.add(el.DoDepthCue(*scenes.CUE), el.DoDepthCueSwitch(True))
        else:
            root.add(el.SetLightSourceState(range(len(scenes.LIGHTS))), el.SetShading(scene.shading))
            root.add(el.SetSurfaceProperties(0, scenes.DIFFUSE, scene.specular, "white", scenes.EXPONENT))
            root.add(el.SetFaceCulling("back" if scene.cull else "none"))
        root.add(*contents)
    lights = {number: phigs.DirectionalLight(*light) for number, light in enumerate(scenes.LIGHTS)}
    result = phigs.Workstation(store, scenes.SIZE, lights=lights)
    result.post("root")
    return result


def workstation(scene: Scene) -> phigs.Workstation:
    """Instances make three levels: the root executes groups, which place, color and execute the one shape."""
    store = phigs.Store()
    if scene.offsets is not None:
        return _posted(store, scene, _grouped(store, _instances(store, scene)))
    if scene.indices.shape[1] == 2:
        return _posted(store, scene, [el.PolylineSet(scene.vertices.reshape(-1, 101, 3))])
    mesh = el.Mesh(scene.vertices, scene.indices, scene.normals, scene.colors, texture_coordinates=scene.coordinates)
    if scene.image is None:
        return _posted(store, scene, [mesh])
    texture = el.SetTextureRepresentation(1, phigs.Texture(scene.image)), el.SetTextureIndex(1)
    return _posted(store, scene, [*texture, mesh])


def remapping(scene: Scene) -> tuple[Draw, Draw]:
    """A mesh colored by height: with new limits for each frame, and without."""
    mesh = el.Mesh(scene.vertices, scene.indices, scene.normals, data=scene.vertices[:, 1])
    target = _posted(phigs.Store(), scene, [el.SetDataMappingIndex(1), mesh])
    target.data_mappings[1], draw = phigs.DataMapping("viridis", (-0.4, 0.4)), drawing(target)

    def remap_and_draw(step: int) -> NDArray[np.uint8]:
        target.data_mappings[1] = phigs.DataMapping("viridis", (-0.4, 0.4 + 0.001 * step))
        return draw(step)

    return remap_and_draw, draw


def parts(scene: Scene) -> phigs.Workstation:
    """As `workstation`, with a fourth level: each instance is a structure of its own."""
    store, label, calls = phigs.Store(), el.Label("place"), []
    for part, elements in enumerate(_instances(store, scene)):
        with store.open(part) as s:
            s.add(label, *elements)
        calls.append([el.ExecuteStructure(part)])
    return _posted(store, scene, _grouped(store, calls))


def polygons(scene: Scene) -> phigs.Workstation:
    """Each triangle of a mesh as an element of its own."""
    assert scene.normals is not None
    return _posted(phigs.Store(), scene, [el.Polygon(scene.vertices[f], scene.normals[f]) for f in scene.indices])


def _instances(store: phigs.Store, scene: Scene) -> list[list[el.Element]]:
    assert scene.offsets is not None and scene.colors is not None
    with store.open("shape") as s:
        s.add(el.Mesh(scene.vertices, scene.indices, scene.normals))
    call = el.ExecuteStructure("shape")
    return [
        [el.SetLocalTransform(phigs.translate(*offset)), el.SetInteriorColor(color), call]
        for offset, color in zip(scene.offsets.tolist(), scene.colors.tolist(), strict=True)
    ]


def _grouped(store: phigs.Store, members: Sequence[Sequence[el.Element]]) -> list[el.Element]:
    calls: list[el.Element] = []
    for first in range(0, len(members), PARTS_IN_A_GROUP):
        with store.open(f"group {first}") as s:
            s.add(*itertools.chain.from_iterable(members[first : first + PARTS_IN_A_GROUP]))
        calls.append(el.ExecuteStructure(f"group {first}"))
    return calls


def instanced(scene: Scene) -> tuple[phigs.Workstation, NDArray[np.float64]]:
    """One `ExecuteInstances` after the label "boxes", and its matrices."""
    assert scene.offsets is not None
    matrices = np.tile(np.eye(4), (len(scene.offsets), 1, 1))
    matrices[:, :3, 3] = scene.offsets
    store = phigs.Store.from_structures({"shape": [el.Mesh(scene.vertices, scene.indices, scene.normals)]})
    return _posted(store, scene, [el.Label("boxes"), el.ExecuteInstances("shape", matrices, scene.colors)]), matrices


def classic(scene: Scene, colors: NDArray[np.float64], lines: bool) -> Iterable[phigs.Workstation]:
    """Each triangle as a color and then a polygon or polyline; and the same picture as one element."""
    assert scene.normals is not None
    corners, normals = scene.vertices[scene.indices], scene.normals[scene.indices]
    if lines:
        pairs = zip(map(el.SetLineColor, colors.tolist()), map(el.Polyline, corners), strict=True)
        whole = el.PolylineSet(corners, colors)
    else:
        pairs = zip(map(el.SetInteriorColor, colors.tolist()), map(el.Polygon, corners, normals), strict=True)
        whole = el.Mesh(scene.vertices, scene.indices, scene.normals, facet_colors=colors)
    return [_posted(phigs.Store(), scene, elements) for elements in (itertools.chain.from_iterable(pairs), [whole])]


class Assembly:
    """A structure for each instance, with a label, a transform, a color and a primitive, under one root."""

    def __init__(self, workstation: phigs.Workstation) -> None:
        self.workstation, self.draw = workstation, drawing(workstation)

    @classmethod
    def build(cls, scene: Scene, shared: bool, named: bool = False) -> Self:
        store, box = phigs.Store(), el.Mesh(scene.vertices, scene.indices, scene.normals)
        for part, (vertices, offset, color) in enumerate(scenes.each_part(scene)):
            with store.open(part) as s:
                if named:
                    s.add(el.AddNamesToSet([part]))
                s.add(
                    el.Label("place"),
                    el.SetLocalTransform(phigs.translate(*offset)),
                    el.SetInteriorColor(color),
                    box if shared else el.Mesh(vertices, scene.indices, scene.normals),
                )
        return cls(_posted(store, scene, map(el.ExecuteStructure, range(len(store)))))

    @classmethod
    def labels(cls, scene: Scene, annotation: bool) -> Self:
        """Text in place of each box."""
        store, kind = phigs.Store(), el.AnnotationText if annotation else el.Text
        for part, (_, offset, color) in enumerate(scenes.each_part(scene)):
            with store.open(part) as s:
                s.add(
                    el.SetLocalTransform(phigs.translate(*offset)), el.SetTextColor(color), kind((0, 0), f"part {part}")
                )
        heights = el.SetCharacterHeight(0.02), el.SetAnnotationHeight(0.01)
        return cls(_posted(store, scene, [*heights, *map(el.ExecuteStructure, range(len(store)))]))

    def save(self, path: Path) -> None:
        phigs.save(path, self.workstation.store, self.workstation)

    @classmethod
    def load(cls, path: Path) -> Self:
        return cls(phigs.load(path).workstation)

    def move(self, offsets: list[list[float]]) -> None:
        store = self.workstation.store
        for part, (x, y, z) in enumerate(offsets):
            store.replace_after(part, "place", el.SetLocalTransform(phigs.translate(x, y, z)))

    def relight(self, level: float) -> None:
        self.workstation.lights[0] = phigs.DirectionalLight(level, scenes.LIGHTS[0][1])


def drawing(target: phigs.Workstation, threads: int | None = None) -> Draw:
    def draw(step: int) -> NDArray[np.uint8]:
        target.camera = scenes.camera(step)
        return target.render(threads=threads).rgb

    return draw


def editing(target: phigs.Workstation, scene: Scene) -> Draw:
    """Move another of the `parts` before each frame."""
    draw, offsets = drawing(target), scene.offsets
    assert offsets is not None

    def edit_and_draw(step: int) -> NDArray[np.uint8]:
        part = step * 7919 % len(offsets)
        target.store.replace_after(part, "place", el.SetLocalTransform(phigs.translate(*(offsets[part] + 0.002))))
        return draw(step)

    return edit_and_draw
