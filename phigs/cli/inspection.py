"""`info` and `trace`. Both take linear time however deep a network is, and `info` however far it expands."""

import itertools
import json
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from graphlib import TopologicalSorter
from typing import Annotated, Any

import numpy as np
import typer

import phigs
from phigs import elements as el
from phigs.cli import options
from phigs.cli.terminal import counted, emit
from phigs.converting import network
from phigs.models import find_structure

_DEEPEST_INDENT = 24  # levels; below it, a line gives its depth as a number
_COUNTLESS = 10**18  # where counts over the graph stop growing
_LARGEST_ARRAY = 64  # numbers; JSON gives only the shape of a larger one
_TRIANGLES: dict[type, Callable[[Any], int]] = {
    el.Polygon: lambda polygon: len(polygon.points) - 2,
    el.PolygonSet: lambda polygons: (
        sum(len(contour) + 2 for contour in polygons.contours) - 4 * bool(len(polygons.contours))
    ),
    el.Mesh: lambda mesh: mesh.faces.size - 2 * len(mesh.faces),
    el.IndexedPolygons: lambda mesh: int((mesh.faces >= 0).sum()) - 2 * len(mesh.faces),
    el.TriangleStrip: lambda strip: len(strip.points) - 2,
    el.QuadrilateralMesh: lambda grid: 2 * (grid.points.shape[0] - 1) * (grid.points.shape[1] - 1),
}


def _roots(scene: phigs.Scene, structure: str | None) -> list[int | str]:
    if structure is not None:
        return [find_structure(scene.store, structure)]
    posted = scene.workstation.postings if scene.workstation else ()
    return [root for root, _ in posted] or list(scene.store.roots)


def info(
    file: options.File,
    structure: options.Structure = None,
    as_json: options.Json = False,
    dot: Annotated[bool, typer.Option("--dot", help="Print the structure graph for Graphviz.")] = False,
    depth: Annotated[int | None, typer.Option(min=0, metavar="N", help="Show the tree to this depth.")] = None,
) -> None:
    """Print a scene's counts and its structure tree."""
    if as_json and dot:
        raise typer.BadParameter("it cannot go with --json", param_hint="--dot")
    scene = options.read(file)
    roots = _roots(scene, structure)
    store = scene.store if structure is None else network(scene.store, roots[0])
    if dot:
        emit(store.to_dot().rstrip("\n").split("\n"))
        return
    summary = _summary(store, roots, scene.workstation)
    emit(json.dumps(summary, indent=2).split("\n") if as_json else _report(summary, depth))


def _summary(store: phigs.Store, roots: list[int | str], workstation: phigs.Workstation | None) -> dict[str, Any]:
    kinds = Counter[type]()
    structures: dict[int | str, dict[str, Any]] = {}
    for name, elements in store.items():
        kinds.update(map(type, elements))
        structures[name] = {
            "id": name,
            "elements": len(elements),
            "triangles": sum(_TRIANGLES[type(element)](element) for element in elements if type(element) in _TRIANGLES),
            "executes": [{"id": child, "count": count} for child, count in store._children(name).items()],
        }
    upward = list(TopologicalSorter({name: store._children(name) for name in store}).static_order())

    def expanded(count: str) -> int | None:
        totals: dict[int | str, int] = {}
        for name in upward:
            below = sum(call["count"] * totals[call["id"]] for call in structures[name]["executes"])
            totals[name] = min(structures[name][count] + below, _COUNTLESS)
        total = sum(totals[root] for root in roots)
        return total if total < _COUNTLESS else None

    return {
        "counts": {
            "structures": len(store),
            "elements": kinds.total(),
            "triangles": sum(entry["triangles"] for entry in structures.values()),
            "elements_traversed": expanded("elements"),
            "triangles_drawn": expanded("triangles"),
        },
        "element_types": {kind.__name__: count for kind, count in kinds.most_common()},
        "workstation": workstation
        and {
            "device": workstation.device,
            "size": workstation.size,
            "postings": [{"id": root, "priority": priority} for root, priority in workstation.postings],
        },
        "roots": store.roots,
        "structures": list(structures.values()),
    }


def _report(summary: dict[str, Any], deepest: int | None) -> Iterator[str]:
    counts, workstation = summary["counts"], summary["workstation"]

    def expanded(count: int | None) -> str:
        return "over 10^18" if count is None else f"{count:,}"

    yield f"structures   {counts['structures']:,}"
    yield f"elements     {counts['elements']:,} stored, {expanded(counts['elements_traversed'])} traversed"
    yield f"triangles    {counts['triangles']:,} stored, {expanded(counts['triangles_drawn'])} drawn"
    yield "workstation  " + ("{}, {}x{}".format(workstation["device"], *workstation["size"]) if workstation else "none")
    yield ""
    yield from (f"{count:>11,}  {kind}" for kind, count in summary["element_types"].items())
    yield ""
    posted = {posting["id"]: posting["priority"] for posting in workstation["postings"]} if workstation else {}
    yield from _tree({entry["id"]: entry for entry in summary["structures"]}, summary["roots"], posted, deepest)


def _tree(
    structures: Mapping[Any, Any], roots: Iterable[Any], posted: Mapping[Any, float], deepest: int | None
) -> Iterator[str]:
    """A structure that several execute is spelled out only the first time."""
    shown = set()
    tee, corner, bar = (
        ("├── ", "└── ", "│   ") if "utf" in str(sys.stdout.encoding).lower() else ("|-- ", "`-- ", "|   ")
    )
    pending = [({"id": root, "count": 1}, 0, "", "") for root in roots][::-1]
    while pending:
        call, depth, branch, trunk = pending.pop()
        entry = structures[name := call["id"]]
        about = [counted(entry["elements"], "element")]
        about += [counted(entry["triangles"], "triangle")] * (entry["triangles"] > 0)
        about += [f"posted at priority {posted[name]:g}"] if name in posted else []
        times = f" ×{call['count']:,}" * (call["count"] > 1)
        level = f"[depth {depth}] " * (depth > _DEEPEST_INDENT)
        yield f"{branch}{level}{name}{times}  ({'as above' if name in shown else ', '.join(about)})"
        if name in shown or depth == deepest:
            continue
        shown.add(name)
        for number, child in enumerate(reversed(entry["executes"])):
            fork, stem = (tee, bar) if number else (corner, "    ")
            pending.append((child, depth + 1, trunk + fork, trunk + stem * (depth < _DEEPEST_INDENT)))


def trace(
    file: options.File,
    structure: options.Structure = None,
    as_json: options.Json = False,
    show: Annotated[
        list[str] | None,
        typer.Option(metavar="ATTRIBUTE", help="Add a field of the state, or 'transform', to each visit. Repeatable."),
    ] = None,
    limit: Annotated[int | None, typer.Option(min=0, metavar="N", help="Stop after this many visits.")] = None,
) -> None:
    """Print every element in traversal order."""
    for name in show or ():
        if name not in (*phigs.State._fields, "transform"):
            raise typer.BadParameter(
                f"{name!r} is not a field of phigs.State, such as interior_color", param_hint="--show"
            )
    scene = options.read(file)
    traces = [phigs.trace(scene.store, root, scene.workstation) for root in _roots(scene, structure)]
    visits = itertools.islice(itertools.chain.from_iterable(traces), limit)
    shown = (
        (visit, {name: getattr(visit if name == "transform" else visit.state, name) for name in show or ()})
        for visit in visits
    )
    emit(_json_array(itertools.starmap(_visit_json, shown)) if as_json else itertools.starmap(_visit_line, shown))


def _own_instance(visit: phigs.Visit) -> int | None:
    """Which instance the visit's structure is, if `ExecuteInstances` executed it."""
    return visit._link[0][2]  # the public `instance` would walk the whole path


def _visit_line(visit: phigs.Visit, state: dict[str, Any]) -> str:
    indent = "  " * min(visit.depth, _DEEPEST_INDENT) + f"[depth {visit.depth}] " * (visit.depth > _DEEPEST_INDENT)
    values = "".join(f"  {name}={json.dumps(_jsonable(value), ensure_ascii=False)}" for name, value in state.items())
    instance = "" if (taken := _own_instance(visit)) is None else f"[{taken}]"
    return f"{indent}{visit.structure}{instance}:{visit.position}  {visit.element!r}{values}"


def _visit_json(visit: phigs.Visit, state: dict[str, Any]) -> str:
    entry = {"depth": visit.depth, "structure": visit.structure, "position": visit.position, "element": visit.element}
    if (instance := _own_instance(visit)) is not None:
        entry["instance"] = instance
    return json.dumps(_jsonable(entry | {"state": state} if state else entry))


def _json_array(items: Iterator[str]) -> Iterator[str]:
    """One item a line, so that the array can be read before it ends."""
    yield "["
    for item, following in itertools.pairwise(itertools.chain(items, [""])):
        yield item + "," * bool(following)
    yield "]"


def _jsonable(value: Any) -> Any:
    match value:
        case None | int() | str():
            return value
        case float():
            return value if np.isfinite(value) else None
        case bytes():
            return {"hex": value.hex()}
        case np.ndarray():
            small = value.size <= _LARGEST_ARRAY
            return _jsonable(value.tolist()) if small else {"shape": value.shape, "dtype": value.dtype.name}
        case Mapping():
            return {str(key): _jsonable(entry) for key, entry in value.items()}
        case frozenset():
            return sorted(value, key=lambda name: (isinstance(name, str), name))
    if fields := getattr(value, "__match_args__", None):
        return {"type": type(value).__name__} | {name: _jsonable(getattr(value, name)) for name in fields}
    return [_jsonable(item) for item in value]
