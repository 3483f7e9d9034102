"""What a page can ask about a scene. Each answer is JSON data, or a file."""

import io
import math
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np

import phigs
from phigs import elements as el
from phigs.viewer import attributes, images, questions, wording
from phigs.viewer.outline import COUNTLESS, TOP, Name, Route, acting, callee, key
from phigs.viewer.search import search as find
from phigs.viewer.source import Revision, Source
from phigs.viewer.stage import MAX_SIDE

Json: TypeAlias = dict[str, Any]

PAGE = 64  # rows of the tree
_MOST_PAGES = 256
_APERTURE = 4  # pixels, so that a thin line can be picked
_KINDS = {el.ExecuteStructure: "structure", el.Primitive: "primitive", el.Label: "label", el.Element: "attribute"}


class Illustrated(NamedTuple):
    data: Json
    images: dict[str, bytes]


def status(source: Source) -> Json:
    source.poll()
    scene = source.current
    return {
        "revision": scene.number,
        "problem": source.problem,
        "file": source.path and source.title,
        "notes": [str(note).removeprefix(f"{source.path}: ") for note in scene.notes],
        "device": scene.workstation.device,
        "size": scene.workstation.size,
        "structures": len(scene.workstation.store),
        "roots": len(scene.outline.elements(TOP)),
        "visits": scene.outline.visits,
        "page": PAGE,
        "largest": MAX_SIDE,
    }


def rows(scene: Revision, question: Json) -> Json:
    """Pages of structures' elements, each named by a structure and a page number."""
    pages = []
    for page in questions.items(question.get("pages"), "pages", 0, _MOST_PAGES):
        name, number = questions.items(page, "a page", 2, 2)
        structure = questions.structure(scene.outline, name)
        length = len(scene.outline.elements(structure))
        first = PAGE * questions.integer(number, "a page number", 0, length // PAGE)
        pages.append([_row(scene, structure, position + 1) for position in range(first, min(first + PAGE, length))])
    return {"pages": pages}


def _row(scene: Revision, structure: Name | None, position: int) -> Json:
    element = scene.outline.elements(structure)[position - 1]
    row = {
        "position": position,
        "kind": next(kind for base, kind in _KINDS.items() if isinstance(acting(element), base)),
        "title": wording.type_name(element),
        "detail": wording.summary(element),
    }
    if (child := callee(element)) is not None:
        unposted = structure is TOP and position > scene.outline.posted
        length = len(scene.outline.elements(child))
        detail = "not posted" if unposted else wording.counted(length, "element")
        return row | {"title": wording.name(child), "detail": detail, "key": key(child), "length": length}
    color = getattr(element, "color", None)
    readable = isinstance(color, str) or (scene.tuples_are_rgb and getattr(element, "colormodel", "rgb") == "rgb")
    return row | {"swatch": wording.swatch(color) if readable else None}


def trails(scene: Revision, question: Json) -> Json:
    """For each route, the structures that it opens, as far as it still leads."""
    routes = questions.items(question.get("routes"), "routes")
    return {"trails": [_trail(scene, questions.positions(route)) for route in routes]}


def _trail(scene: Revision, route: Route) -> list[Json]:
    opened = [child for _, element in scene.outline.follow(route) if (child := callee(element)) is not None]
    return [{"key": key(name), "name": wording.name(name), "length": len(scene.outline.store[name])} for name in opened]


def search(scene: Revision, question: Json) -> Json:
    found, total = find(scene.outline, questions.expect(str, question.get("query"), "the query")[:200])
    hits = [
        _row(scene, structure, position)
        | {"holder": key(structure), "within": None if structure is TOP else wording.name(structure)}
        for structure, position in found
    ]
    return {"hits": hits, "total": total}


def visit(scene: Revision, question: Json) -> Json:
    """An element, named by its `route`, its `index` in the traversal, or its `structure` and `position`."""
    outline = scene.outline
    if "index" in question:
        return _visit(scene, outline.route_at(questions.index(outline, question["index"])))
    if "structure" in question:
        structure = questions.structure(outline, question["structure"])
        position = questions.integer(question.get("position"), "the position", 1, len(outline.elements(structure)))
        return _visit(scene, outline.route_to(structure, position))
    return _visit(scene, questions.route(outline, question.get("route")))


def _visit(scene: Revision, route: Route) -> Json:
    outline = scene.outline
    *_, (holder, element) = outline.follow(route)
    traceable = holder is not TOP and outline.size(outline.root(route)) < COUNTLESS
    fields = {} if callee(element) is not None else wording.fields_of(element)
    return {
        "route": route,
        "trail": _trail(scene, route),
        "row": _row(scene, holder, route[-1]),
        "fields": [
            (wording.spaced(field), wording.field_text(element, field))
            for field, value in fields.items()
            if value is not None
        ],
        "index": outline.index(route),
        "over": outline.after(route),
        "out": outline.after(route[:-1] or route),
        "state": attributes.groups(scene.tracer.visit(outline.path(route)), scene.in_rgb) if traceable else None,
    }


def frame(scene: Revision, question: Json) -> Illustrated:
    """The picture after the camera's `moves`, with the outline of the `selection` if there is one."""
    shot = scene.stage.moved(questions.shot(scene.outline, question), questions.moves(question.get("moves", [])))
    drawn = scene.stage.frame(shot)
    data, layers = _outline(scene, drawn, question["selection"]) if question.get("selection") else ({}, {})
    data |= {"camera": shot.camera and wording.fields_of(shot.camera), "palette": _palette(drawn)}
    return Illustrated(data, layers | {"picture": images.picture(drawn)})


def outline(scene: Revision, question: Json) -> Illustrated:
    """The outline alone, for when it is too slow to come with every frame."""
    return _outline(scene, scene.stage.frame(questions.shot(scene.outline, question)), question.get("selection"))


def _outline(scene: Revision, drawn: phigs.Frame, selection: object) -> Illustrated:
    start, route = time.perf_counter(), questions.route(scene.outline, selection)
    mask = images.covered(drawn, scene.outline.root(route), scene.outline.path(route))
    layers = {"outline": images.outline(mask)}
    return Illustrated({"covered": int(mask.sum()), "seconds": time.perf_counter() - start}, layers)


def _palette(drawn: phigs.Frame) -> Json | None:
    table = drawn.palette
    if table is None or drawn.pixels.ndim != 2:
        return None
    return {"colors": table.tolist(), "counts": np.bincount(drawn.pixels.ravel(), minlength=len(table)).tolist()}


def _pointed_at(scene: Revision, question: Json) -> tuple[phigs.Frame, int, int]:
    drawn = scene.stage.frame(questions.shot(scene.outline, question))
    height, width = drawn.depth.shape
    x, y = (questions.integer(question.get(axis), axis, 0, end - 1) for axis, end in (("x", width), ("y", height)))
    return drawn, x, y


def pixel(scene: Revision, question: Json) -> Json:
    drawn, x, y = _pointed_at(scene, question)
    distance = float(drawn.world_depth[y, x])
    return {
        "raw": drawn.pixels[y, x].tolist(),
        "rgb": drawn.rgb[y, x].tolist(),
        "alpha": None if drawn.alpha is None else int(drawn.alpha[y, x]),
        "depth": float(drawn.depth[y, x]),
        "distance": wording.brief(distance) if math.isfinite(distance) else None,
    }


def pick(scene: Revision, question: Json) -> Json:
    drawn, x, y = _pointed_at(scene, question)
    if (found := drawn.pick(x, y, _APERTURE)) is None:
        return {"visit": None}
    picked = _visit(scene, scene.outline.route(found.path))
    picked["fields"].append(("picked", f"face {found.face:,} at {wording.brief(found.point)}"))
    return {"visit": picked}


def picture(scene: Revision, question: Json) -> bytes:
    stream = io.BytesIO()
    scene.stage.frame(questions.shot(scene.outline, question)).save(stream)
    return stream.getvalue()


def archive(scene: Revision, question: Json) -> bytes:
    """The whole scene as it was given, but for the camera."""
    camera = questions.shot(scene.outline, question).camera
    workstation = scene.workstation if camera is None else scene.stage.with_camera(camera)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "scene.phigs")
        phigs.save(path, workstation.store, workstation)
        return path.read_bytes()


ANSWERS: dict[str, Callable[[Revision, Json], Json | Illustrated | bytes]] = {
    answer.__name__: answer for answer in (rows, trails, search, visit, frame, outline, pixel, pick, picture, archive)
}
