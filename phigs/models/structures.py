"""From a reader's nodes and parts to structures and elements."""

from collections import Counter
from collections.abc import Callable, Iterator

import numpy as np

from phigs import elements as el
from phigs.models.baking import painted
from phigs.models.model_tree import Material, Node, Part, Placement
from phigs.models.normals import with_normals
from phigs.models.precision import blurs
from phigs.models.readers.source import Source
from traversal.geometry.normals import cross, normalized
from traversal.geometry.shape import Kind
from traversal.values.arrays import NO_VERTEX, Array

HIDDEN = "hidden"  # in the name set of what the file has but does not show

_COLOR_ELEMENTS = {Kind.SURFACE: el.SetInteriorColor, Kind.LINE: el.SetLineColor, Kind.MARKER: el.SetMarkerColor}
_HIDE, _SHOW = el.AddNamesToSet([HIDDEN]), el.RemoveNamesFromSet([HIDDEN])
_AT_FIRST = (el.SetIllumination("pixel"), el.SetFaceCulling("none"))
_FEW = 64
_STRAIGHT = 1e-6  # the sine of an angle that single precision could make of none


def build(root: Node, source: Source) -> dict[str, list[el.Element]]:
    """A structure for each node, the root's first. Nodes learn their identifiers, and give up their parts."""
    structures, faces_only, area = {}, None, False
    for node in _named(root):
        parts, node.parts = _drawable(node.parts, source.note), []
        for part in parts:
            faces_only = faces_only is not False and part.kind is Kind.SURFACE
            area = area or (faces_only and _has_area(part))
            if part.material and part.material.texture and part.uv:
                source.note("textures were approximated by vertex colors")
        elements: list[el.Element] = [] if node.matrix is None else [el.SetLocalTransform(node.matrix)]
        elements += [_HIDE] * node.hidden + [el.ExecuteStructure(str(child.structure)) for child in node.children]
        elements += _dressed(parts, source.crease_angle, node.hidden)
        for placement in node.placements:
            elements += _placed(placement)
        structures[str(node.structure)] = elements
    if faces_only and not area:
        source.note("none of its faces has any area, so there is nothing to see")
    return structures


def primitives(parts: list[Part], crease_angle: float) -> list[el.Element]:
    """The primitives that `build` makes of a node's parts, in the same order."""
    return [element for part in _drawable(parts, lambda _: None) for element in _primitives(part, crease_angle)]


def _drawable(parts: list[Part], note: Callable[[str], None]) -> list[Part]:
    """Those with no material come first, so that they inherit the caller's attributes."""
    sound = (part.sound(note)[0] for part in sorted(parts, key=lambda part: part.material is not None))
    return [part for part in sound if len(part.sizes)]


def _dressed(parts: list[Part], crease_angle: float, all_hidden: bool) -> Iterator[el.Element]:
    """Each part's primitives, after the attributes in which its material differs from the last."""
    in_force: dict[type, el.Element] = {type(attribute): attribute for attribute in _AT_FIRST}
    for part in parts:
        for attribute in _attributes(part.kind, part.material) if part.material else ():
            if in_force.get(type(attribute)) != attribute:
                in_force[type(attribute)] = attribute
                yield attribute
        elements = list(_primitives(part, crease_angle))
        yield from [_HIDE, *elements, _SHOW] if _is_clear(part.material) and not all_hidden else elements


def _is_clear(material: Material | None) -> bool:
    if material is None:
        return False
    return material.opacity == 0 if material.cutoff is None else material.opacity < material.cutoff


def _placed(placement: Placement) -> list[el.Element]:
    structure, matrices = str(placement.node.structure), placement.matrices
    if matrices.ndim == 3:
        return [el.ExecuteInstances(structure, matrices)]
    return [el.SetLocalTransform(matrices), el.ExecuteStructure(structure)]


def _has_area(part: Part) -> bool:
    """Whether some face has corners that are not in line. The first few nearly always settle it."""
    if len(part.sizes) > _FEW and _has_area(part.select(np.arange(_FEW))):
        return True
    halves = part.vertices[part.corners] / 2
    spokes = halves - np.repeat(halves[part.starts()], part.sizes, axis=0)  # zero at each face's first corner
    spokes = normalized(spokes / (abs(spokes).max() or 1))
    return bool((abs(cross(spokes[:-1], spokes[1:])) > _STRAIGHT).any())


def _named(root: Node) -> list[Node]:
    """Every node, with its name as its structure's identifier, and a number after any that is taken."""
    nodes: dict[str, Node] = {}
    repeats: Counter[str] = Counter()
    pending = [root]
    while pending:
        node = pending.pop()
        if node.structure is not None:
            continue
        name = wanted = node.name.encode(errors="replace").decode()
        while name in nodes:
            repeats[wanted] += 1
            name = f"{wanted} ({repeats[wanted] + 1})"
        nodes[name], node.structure = node, name
        pending += reversed([*node.children, *(placement.node for placement in node.placements)])
    return list(nodes.values())


def _attributes(kind: Kind, material: Material) -> Iterator[el.Element]:
    glow = (0, 0, 0) if material.emission_texture else material.emission
    yield _COLOR_ELEMENTS[kind](np.add(material.color, glow).clip(0, 1))
    if kind is Kind.SURFACE:
        yield el.SetIllumination("pixel" if material.lit else "interpolated")
        transparency = 1 - material.opacity if material.cutoff is None else 0
        yield el.SetSurfaceProperties(specular=material.specular, exponent=material.exponent, transparency=transparency)
        yield el.SetFaceCulling("none" if material.two_sided else "back")


def _primitives(part: Part, crease_angle: float) -> Iterator[el.Element]:
    if part.kind is Kind.SURFACE:
        part = with_normals(part, crease_angle)
        if part.material and part.material.texture and part.uv:
            part = painted(part, part.material.texture)
        # Rows of faces are padded to the longest, so a few very long faces go into elements of their own.
        for _, faces in part.split(np.frexp((part.sizes - 1) // 8)[1]):
            yield _surface(faces)
        return
    points = _coordinates(part.vertices[part.corners], np.arange(len(part.corners)))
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
        _coordinates(part.vertices[used], corners),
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


def _coordinates(points: Array, corners: Array) -> Array:
    """Single precision, unless it would blur detail: a building site may lie millions of units from the origin."""
    return points if blurs(points, corners) else points.astype(np.float32)


def _tinted(colors: Array | None, part: Part, rows: Array | slice) -> Array | None:
    if colors is None:
        return None
    colors = np.nan_to_num(colors[rows])
    if part.material:
        colors = colors * (*part.material.color, 1)[: colors.shape[1]]
    levels: Array = np.rint(colors * 255).astype(np.uint8)
    return levels[:, :3] if (levels[:, 3:] == 255).all() else levels
