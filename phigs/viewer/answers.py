"""What a page can ask about a scene. Each answer is JSON data, or a file."""

import io
import math
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

import phigs
from phigs import elements as el
from phigs.viewer import attributes, images, questions, wording
from phigs.viewer.outline import COUNTLESS, TOP, Level, Name, Place, Route, acting, below, callee, key
from phigs.viewer.search import search as find
from phigs.viewer.source import Revision, Source
from phigs.viewer.stage import MAX_SIDE
from phigs.workstation.input.pointing import APERTURE

Json: TypeAlias = dict[str, Any]

PAGE = 64  # rows of the tree
_MOST_PAGES = 256
_KINDS = {
    el.ExecuteStructure: "structure",
    el.ExecuteInstances: "structure",
    el.Primitive: "primitive",
    el.Label: "label",
    el.Element: "attribute",
}


class Illustrated(NamedTuple):
    data: Json
    images: dict[str, bytes]


def status(source: Source) -> Json:
    source.poll()
    scene = source.current
    with scene.lock:
        return _status(source, scene)


def _status(source: Source, scene: Revision) -> Json:
    return {
        "revision": scene.number,
        "live": scene.mirror is not None,
        "edition": scene.edition,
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
        structure = questions.level(scene.outline, name)
        length = len(scene.outline.elements(structure))
        first = PAGE * questions.integer(number, "a page number", 0, length // PAGE)
        pages.append([_row(scene, structure, position + 1) for position in range(first, min(first + PAGE, length))])
    return {"pages": pages}


def _row(scene: Revision, structure: Level, position: int) -> Json:
    element = scene.outline.elements(structure)[position - 1]
    row = {
        "position": position,
        "kind": next(kind for base, kind in _KINDS.items() if isinstance(acting(element), base)),
        "title": wording.type_name(element),
        "detail": wording.summary(element),
    }
    if (child := below(structure, position, element)) is not None:
        row |= _level(scene, child)
        if isinstance(child, Place):
            return row
        detail = wording.counted(len(scene.outline.elements(child)), "element")
        if structure is TOP and position > scene.outline.posted:
            detail = "not posted"
        elif isinstance(structure, Place):
            return row | {"title": row["name"], "detail": f"instance {position - 1:,}", "instance": True}
        return row | {"title": row["name"], "detail": detail}
    color = getattr(element, "color", None)
    readable = isinstance(color, str) or (scene.tuples_are_rgb and getattr(element, "colormodel", "rgb") == "rgb")
    return row | {"swatch": wording.swatch(color) if readable else None}


def trails(scene: Revision, question: Json) -> Json:
    """For each route, the structures that it opens, as far as it still leads."""
    routes = questions.items(question.get("routes"), "routes")
    return {"trails": [_trail(scene, questions.positions(route)) for route in routes]}


def _trail(scene: Revision, route: Route) -> list[Json]:
    return [_level(scene, child) for row in scene.outline.along(route) if (child := below(*row)) is not None]


def _level(scene: Revision, level: Name | Place) -> Json:
    """Only a structure has a name, and can be hidden."""
    name = None if isinstance(level, Place) else wording.name(level)
    return {"key": key(level), "name": name, "length": len(scene.outline.elements(level))}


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
        structure = questions.level(outline, question["structure"])
        position = questions.integer(question.get("position"), "the position", 1, len(outline.elements(structure)))
        return _visit(scene, outline.route_to(structure, position))
    return _visit(scene, questions.route(outline, question.get("route")))


def _visit(scene: Revision, route: Route) -> Json:
    outline = scene.outline
    *_, (holder, _, element) = outline.along(route)
    traceable = isinstance(holder, Name) and outline.size(outline.root(route)) < COUNTLESS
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
    held = questions.slot(scene.outline, question.get("held"))
    shot = questions.shot(scene.outline, question)
    shot, held = scene.steering.moved(shot, questions.moves(question.get("moves", [])), held)
    drawn = scene.stage.frame(shot)
    mask = _covered(scene, drawn, question["selection"]) if question.get("selection") else None
    cameras = {questions.slot_key(slot): wording.fields_of(camera) for slot, camera in shot.cameras.items()}
    data: Json = {"camera": cameras.pop(None, None), "cameras": cameras, "held": questions.slot_key(held)}
    data |= {"palette": _palette(drawn), "edition": scene.edition, "covered": _count(mask)}
    data["transparent"] = drawn.alpha is not None
    return Illustrated(data, images.layers(drawn, mask, shot.draft))


def outline(scene: Revision, question: Json) -> Illustrated:
    """The outline alone, for a new selection in the same picture."""
    mask = _covered(scene, scene.stage.frame(questions.shot(scene.outline, question)), question.get("selection"))
    return Illustrated({"covered": _count(mask)}, {"outline": images.outline(mask)})


def _covered(scene: Revision, drawn: phigs.Frame, selection: object) -> NDArray[np.bool_]:
    route = questions.route(scene.outline, selection)
    return images.covered(drawn, scene.outline.root(route), scene.outline.path(route))


def _count(mask: NDArray[np.bool_] | None) -> int | None:
    return None if mask is None else int(np.count_nonzero(mask))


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
    if (found := drawn.pick(x, y, APERTURE)) is None:
        return {"visit": None}
    picked = _visit(scene, scene.outline.route(found.path))
    picked["fields"].append(("picked", f"face {found.face:,} at {wording.brief(found.point)}"))
    return {"visit": picked}


def picture(scene: Revision, question: Json) -> bytes:
    stream = io.BytesIO()
    scene.stage.frame(questions.shot(scene.outline, question)).save(stream)
    return stream.getvalue()


def archive(scene: Revision, question: Json) -> bytes:
    """The whole scene as it was given, but for the cameras."""
    shot = questions.shot(scene.outline, question)
    workstation = scene.stage.with_cameras(shot) if shot.cameras else scene.workstation
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "scene.phigs")
        phigs.save(path, workstation.store, workstation)
        return path.read_bytes()


Answerer: TypeAlias = Callable[[Revision, Json], Json | Illustrated | bytes]
ANSWERS: dict[str, Answerer] = {
    answer.__name__: answer for answer in (rows, trails, search, visit, frame, outline, pixel, pick, picture, archive)
}
