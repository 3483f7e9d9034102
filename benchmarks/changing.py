"""Scenes that change, beside the faster of VTK and Panda3D, and beside our own still frame.

    python -m benchmarks.changing [--parts COUNT] [--pictures FOLDER] [row ...]

The assembly is 10,000 colored boxes, each a structure with a label, a transform and a color, under one root.
"""

import argparse
import functools
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

import phigs
from benchmarks import ours, scenes
from benchmarks.comparing import Row, run
from benchmarks.ours import Assembly, Draw
from phigs import elements as el


def _boxes(options: argparse.Namespace) -> scenes.Scene:
    return scenes.cubes(options.parts)._replace(specular=0)  # Panda3D's highlight has another equation


def _after(edit: Callable[[int], object], draw: Draw) -> Draw:
    def edit_and_draw(step: int) -> Any:
        edit(step)
        return draw(step)

    return edit_and_draw


def _assembly(options: argparse.Namespace, shared: bool) -> Iterator[Row]:
    from benchmarks import panda_peer, vtk_peer

    scene, meshes = _boxes(options), "one mesh" if shared else "a mesh each"
    kinds: dict[str, Any] = {"phigs": Assembly, "Panda3D": panda_peer.Assembly, "VTK": vtk_peer.Assembly}
    built = {name: kind.build(scene, shared) for name, kind in kinds.items()}
    places = [(scene.offsets + np.float32(0.002 * k)).tolist() for k in range(2)]

    def row(work: str, draws: dict[str, Draw], target: float | None, runs: int = 7) -> Row:
        return Row(f"{work} ({meshes})", draws.pop("phigs"), draws, target, runs)

    def each(edit: Callable[[Any, int], object]) -> dict[str, Draw]:
        return {name: _after(functools.partial(edit, it), it.draw) for name, it in built.items()}

    yield row("Move the camera", each(lambda *_: None), None)
    yield row("Move every part, and draw", each(lambda it, step: it.move(places[step % 2])), 1.5)
    yield row("Change a light, and draw", each(lambda it, step: it.relight(0.7 - 0.01 * step)), 6)
    with tempfile.TemporaryDirectory() as folder:
        paths = {"phigs": Path(folder, "parts.phigs"), "Panda3D": Path(folder, "parts.bam")}  # VTK saves no actors
        for name, path in paths.items():
            built[name].save(path)
        built.clear()
        building = {name: _fresh(kind.build, scene, shared) for name, kind in kinds.items()}
        yield row("Build, and draw the first frame", building, 1, 5)
        yield row("Load the archive, and draw", {name: _fresh(kinds[name].load, paths[name]) for name in paths}, 1, 5)


def _fresh(make: Callable[..., Any], *arguments: object) -> Draw:
    """Making it and drawing it. Freeing it is timed too, for every renderer alike."""
    return lambda step: make(*arguments).draw(step).copy()


def shared(options: argparse.Namespace) -> Iterator[Row]:
    return _assembly(options, True)


def distinct(options: argparse.Namespace) -> Iterator[Row]:
    return _assembly(options, False)


def tables(options: argparse.Namespace) -> Iterator[Row]:
    """Each may cost half a frame."""
    scene = _boxes(options)
    still, changing = (Assembly.build(scene, True, named=True) for _ in range(2))
    workstation, store = changing.workstation, changing.workstation.store
    for each in (still, changing):
        with each.workstation.store.open("root") as root:
            root.pointer = 0
            root.add(el.Label("view"), el.SetViewRepresentation(1, scenes.camera(0)), el.SetViewIndex(1))
            root.add(el.Label("light"), el.SetLightSourceRepresentation(2, phigs.DirectionalLight(*scenes.LIGHTS[2])))
            root.add(el.Label("spin"), el.SetLocalTransform(np.eye(4)), el.SetDepthCueIndex(1))

    def assigning(name: str, value: Callable[[int], object]) -> Callable[[int], None]:
        return lambda step: setattr(workstation, name, value(step))

    def replacing(label: str, element: Callable[[int], el.Element]) -> Callable[[int], None]:
        return lambda step: store.replace_after("root", label, element(step))

    def light(step: int) -> el.Element:
        return el.SetLightSourceRepresentation(2, phigs.DirectionalLight(0.25 + step / 999, scenes.LIGHTS[2][1]))

    edits = {
        "A light in the workstation": lambda step: changing.relight(0.7 - step / 999),
        "A light set by an element": replacing("light", light),
        "The background": assigning("background", lambda step: (0, 0, step / 999)),
        "The color table": assigning("colors", lambda step: {9: (0, 0, step / 999)}),
        "The depth cue table": assigning("depth_cues", lambda step: {1: phigs.DepthCue(sback=1 - step / 999)}),
        "The invisibility filter": assigning("invisibility_filter", lambda step: phigs.Filter([step])),
        "Highlighting": assigning("highlighting_filter", lambda step: phigs.Filter([step + 1])),
        "The transform of the root": replacing("spin", lambda step: el.SetLocalTransform(phigs.rotate(step / 999))),
    }
    for work, edit in edits.items():
        yield Row(work, _after(edit, changing.draw), {"a still frame": still.draw}, 1 / 1.5, 15, False)
    workstation.camera = None
    view = replacing("view", lambda step: el.SetViewRepresentation(1, scenes.camera(step)))
    by_element = _after(view, lambda _: workstation.render().rgb)
    yield Row("A camera set by an element", by_element, {"a still frame": still.draw}, 1 / 1.5, 15, False)


def instances(_: argparse.Namespace) -> Iterator[Row]:
    from benchmarks import llvmpipe

    scene = scenes.cubes(1_000_000)
    workstation, matrices = ours.instanced(scene)
    draw = ours.drawing(workstation)
    yield Row("1,000,000 instances", draw, {"llvmpipe, instanced": llvmpipe.drawing(scene)}, 4, 3)

    def move(step: int) -> None:
        matrices[:, 0, 3] += 0.001 * (-1) ** step
        workstation.store.replace_after("root", "boxes", el.ExecuteInstances("shape", matrices, scene.colors))

    yield Row("Moving them all", _after(move, draw), {"a still frame": draw}, 1 / 2, 3, False)


def small(options: argparse.Namespace) -> Iterator[Row]:
    """Many small primitives, each beside the same picture in its quickest form."""
    scene = scenes.torus(100_000)
    colors = np.random.default_rng(1).uniform(0.2, 1, (len(scene.indices), 3))
    for lines in (False, True):
        classic, whole = (ours.drawing(each) for each in ours.classic(scene, colors, lines))
        work = f"100,000 times a color and a {'polyline' if lines else 'polygon'}"
        yield Row(work, classic, {"one element": whole}, 1 / 2, 15)
    boxes = _boxes(options)
    bare = boxes._replace(normals=None)
    with_normals = {"with normals": _fresh(Assembly.build, boxes, False)}
    yield Row("Build and draw meshes without normals", _fresh(Assembly.build, bare, False), with_normals, None, 3)
    for annotation in (False, True):
        labels = functools.partial(Assembly.labels, boxes, annotation)
        kind = "AnnotationText" if annotation else "Text"
        yield Row(f"Build and draw {kind} labels", _fresh(labels), with_normals, None, 3, False)
        yield Row(
            f"A frame of {kind} labels", labels().draw, {"boxes": Assembly.build(boxes, True).draw}, 1 / 5, 9, False
        )


def trace(options: argparse.Namespace) -> Iterator[Row]:
    """The two "pictures" are the translations that each traversal finds."""
    from benchmarks import usd_peer

    scene = _boxes(options)
    workstation, stage = Assembly.build(scene, True).workstation, usd_peer.stage(scene)

    def timed(transforms: Callable[[], Any], translation: Callable[[Any], Any]) -> Draw:
        def traverse(step: int) -> Any:
            found = transforms()
            return None if step else np.resize(np.uint8(translation(np.array(found)) * 150 + 128), (400, 400, 3))

        return traverse

    mine = timed(lambda: [v.transform for v in phigs.trace(workstation, only=el.Primitive)], lambda m: m[:, :3, 3])
    theirs = timed(lambda: usd_peer.world_transforms(stage), lambda m: m[:, 3, :3])
    yield Row("Trace the primitives, with their transforms", mine, {"OpenUSD": theirs}, 1 / 2, 9)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--parts", type=int, default=10_000, help="how many the assembly has")
    run(parser, {rows.__name__: rows for rows in (shared, distinct, tables, instances, small, trace)})
