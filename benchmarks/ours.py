"""The benchmark scenes in phigs, through its public API."""

import itertools
from collections.abc import Callable, Iterable, Sequence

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
            root.add(el.SetSurfaceProperties(0, scenes.DIFFUSE, scenes.SPECULAR, "white", scenes.EXPONENT))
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
    return _posted(store, scene, [el.Mesh(scene.vertices, scene.indices, scene.normals, scene.colors)])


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
