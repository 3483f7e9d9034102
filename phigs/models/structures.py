"""From a reader's nodes and parts to structures and elements."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from phigs import elements as el
from phigs.models.model_tree import Material, Node, Part
from phigs.models.normals import with_normals
from phigs.models.readers.images import painted
from phigs.models.readers.source import Source
from traversal.geometry.normals import cross, normalized
from traversal.geometry.shape import Kind
from traversal.values.arrays import NO_VERTEX, Array

_COLOR_ELEMENTS = {Kind.SURFACE: el.SetInteriorColor, Kind.LINE: el.SetLineColor, Kind.MARKER: el.SetMarkerColor}
_FEW = 64
_STRAIGHT = 1e-6  # the sine of an angle that single precision could make of none


def build(root: Node, source: Source) -> dict[str, list[el.Element]]:
    """A structure for each node, the root's first. A node with no material inherits its caller's attributes."""
    names = _names(root)
    structures, drawn = {}, []
    for node, name in names.items():
        elements: list[el.Element] = [] if node.matrix is None else [el.SetLocalTransform(node.matrix)]
        elements += [el.ExecuteStructure(names[child]) for child in node.children]
        in_force: dict[type, el.Element] = {el.SetIllumination: el.SetIllumination("pixel")}
        for part in sorted(node.parts, key=lambda part: part.material is not None):
            part, _ = part.sound(source.note)
            if not len(part.sizes):
                continue
            drawn.append(part)
            for attribute in _attributes(part.kind, part.material) if part.material else ():
                if in_force.get(type(attribute)) != attribute:
                    in_force[type(attribute)] = attribute
                    elements.append(attribute)
            elements += _primitives(part, source)
        structures[name] = elements
    if drawn and all(part.kind is Kind.SURFACE and not _has_area(part) for part in drawn):
        source.note("none of its faces has any area, so there is nothing to see")
    return structures


def _has_area(part: Part) -> bool:
    """Whether some face has corners that are not in line. The first few nearly always settle it."""
    if len(part.sizes) > _FEW and _has_area(part.select(np.arange(_FEW))):
        return True
    halves = part.vertices[part.corners] / 2
    spokes = halves - np.repeat(halves[part.starts()], part.sizes, axis=0)  # zero at each face's first corner
    spokes = normalized(spokes / (abs(spokes).max() or 1))
    return bool((abs(cross(spokes[:-1], spokes[1:])) > _STRAIGHT).any())


def _names(root: Node) -> dict[Node, str]:
    """Each node's name, with a number after any that is taken."""
    names: dict[Node, str] = {}
    taken: set[str] = set()
    repeats: Counter[str] = Counter()
    pending = [root]
    while pending:
        node = pending.pop()
        if node in names:
            continue
        name = wanted = node.name.encode(errors="replace").decode()
        while name in taken:
            repeats[wanted] += 1
            name = f"{wanted} ({repeats[wanted] + 1})"
        names[node] = name
        taken.add(name)
        pending += reversed(node.children)
    return names


def _attributes(kind: Kind, material: Material) -> Iterator[el.Element]:
    yield _COLOR_ELEMENTS[kind](material.color)
    if kind is Kind.SURFACE:
        yield el.SetIllumination("pixel" if material.lit else "interpolated")
        yield el.SetSurfaceProperties(
            specular=material.specular, exponent=material.exponent, transparency=1 - material.opacity
        )


def _primitives(part: Part, source: Source) -> Iterator[el.Element]:
    if part.kind is Kind.SURFACE:
        part = with_normals(part, source.crease_angle)
        if part.material and part.material.texture and part.uv:
            source.note("textures were approximated by vertex colors")
            part = painted(part, part.material.texture)
        # Rows of faces are padded to the longest, so a few very long faces go into elements of their own.
        for _, faces in part.split(np.frexp((part.sizes - 1) // 8)[1]):
            yield _surface(faces)
        return
    points = _coordinates(part.vertices[part.corners])
    colors = _tinted(part.colors, part, part.corners)
    if part.loop_colors is not None:
        colors = _tinted(part.loop_colors, part, np.repeat(np.arange(len(part.sizes)), part.sizes))
    if part.kind is Kind.MARKER:
        yield el.Polymarker(points, colors)
    elif len(part.sizes) == 1:
        yield el.Polyline(points, colors)
    elif part.sizes.min() == part.sizes.max():
        yield el.PolylineSet(points.reshape(len(part.sizes), -1, 3), colors)
    else:
        yield el.PolylineSet(np.split(points, part.starts()[1:]), colors)


def _surface(part: Part) -> el.Element:
    """One vertex for each pair of a position and a normal that is in use."""
    assert part.normals is not None
    used, normals, corners = _pairs(part.corners, part.normals.numbers, len(part.normals.rows))
    longest = part.sizes.max()
    faces = np.full((len(part.sizes), longest), NO_VERTEX, np.int32)
    faces[np.arange(longest) < part.sizes[:, None]] = corners
    return (el.Mesh if part.sizes.min() == longest else el.IndexedPolygons)(
        _coordinates(part.vertices[used]),
        faces,
        part.normals.rows[normals].astype(np.float32),
        _tinted(part.colors, part, used),
        facet_colors=_tinted(part.loop_colors, part, slice(None)),
    )


def _pairs(positions: Array, normals: Array, count: int) -> tuple[Array, Array, Array]:
    """The position and the normal of each distinct pair, and which pair each corner is."""
    owners = np.full(count, NO_VERTEX)
    owners[normals] = positions
    if (owners[normals] == positions).all():  # no normal is shared between positions, so nothing needs sorting
        in_use = owners != NO_VERTEX
        return owners[in_use], np.flatnonzero(in_use), (np.cumsum(in_use) - 1)[normals]
    pairs, corners = np.unique(positions.astype(np.int64) * count + normals, return_inverse=True)
    return pairs // count, pairs % count, corners


def _coordinates(points: Array) -> Array:
    """Single precision, unless it would blur detail: a building site may lie millions of units from the origin."""
    halves = points / 2
    reach, size = abs(halves).max(), np.ptp(halves, axis=0).max()
    return points.astype(np.float32) if 1e-15 < size < 1e15 and reach < 16 * size else points


def _tinted(colors: Array | None, part: Part, rows: Array | slice) -> Array | None:
    if colors is None:
        return None
    colors = np.nan_to_num(colors[rows])
    if part.material:
        colors = colors * (*part.material.color, 1)[: colors.shape[1]]
    levels: Array = np.rint(colors * 255).astype(np.uint8)
    return levels[:, :3] if (levels[:, 3:] == 255).all() else levels
