"""From a reader's nodes and parts to structures and elements."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from phigs import elements as el
from phigs.models.model_tree import Material, Node, Part, Placement
from phigs.models.normals import with_normals
from phigs.models.precision import blurs
from phigs.models.readers.source import Source
from phigs.models.texturing import mapped, without_textures
from raster.style import BLACK
from traversal.geometry.normals import cross, normalized
from traversal.geometry.shape import Kind
from traversal.values.arrays import NO_VERTEX, Array

HIDDEN = "hidden"  # in the name set of what the file has but does not show

_COLOR_ELEMENTS = {Kind.LINE: el.SetLineColor, Kind.MARKER: el.SetMarkerColor}
_HIDE, _SHOW = el.AddNamesToSet([HIDDEN]), el.RemoveNamesFromSet([HIDDEN])
_AT_FIRST: tuple[el.Element, ...] = (
    el.SetIllumination("pixel"),
    el.SetFaceCulling("none"),
    el.SetTextureIndex(0),
    el.SetEmission(BLACK),
)
_COLOR_TEXTURE, _EMISSION_TEXTURE = 1, 2  # each structure defines its own, so that it is whole without its callers
_FEW = 64
_STRAIGHT = 1e-6  # the sine of an angle that single precision could make of none


class _Run(NamedTuple):
    kind: Kind
    material: Material | None
    primitives: list[el.Element]


def build(root: Node, source: Source) -> dict[str, list[el.Element]]:
    """A structure for each node, the root's first. Nodes learn their identifiers, and give up their parts."""
    structures, has_parts, has_extent = {}, False, False
    for node in _named(root):
        parts, node.parts = _drawable(node.parts, source.note), []
        has_parts |= bool(parts)
        has_extent = has_extent or bool(node.curved) or any(map(_has_extent, parts))
        runs = [_Run(part.kind, part.material, list(_primitives(part, source.crease_angle))) for part in parts]
        runs += [_Run(kind, material and without_textures(material), [each]) for kind, each, material in node.curved]
        elements: list[el.Element] = [] if node.matrix is None else [el.SetLocalTransform(node.matrix)]
        elements += [_HIDE] * node.hidden + [el.ExecuteStructure(str(child.structure)) for child in node.children]
        elements += _dressed(runs, node.hidden)
        for placement in node.placements:
            elements += _placed(placement)
        structures[str(node.structure)] = elements
    if has_parts and not has_extent:
        source.note("none of its faces has any area, so there is nothing to see")
    return structures


def primitives(parts: list[Part], crease_angle: float) -> list[el.Element]:
    """The primitives that `build` makes of a node's parts, in the same order."""
    return [element for part in _drawable(parts, lambda _: None) for element in _primitives(part, crease_angle)]


def _drawable(parts: list[Part], note: Callable[[str], None]) -> list[Part]:
    sound = (part.sound(note)[0] for part in sorted(parts, key=_has_material))
    return [piece for part in sound if len(part.sizes) for piece in mapped(part)]


def _dressed(runs: list[_Run], all_hidden: bool) -> Iterator[el.Element]:
    """Each run's primitives, after the attributes in which its material differs from the last."""
    in_force = {_effect(attribute): attribute for attribute in _AT_FIRST}
    for kind, material, elements in sorted(runs, key=_has_material):
        for attribute in _attributes(kind, material) if material else ():
            if in_force.get(_effect(attribute)) != attribute:
                in_force[_effect(attribute)] = attribute
                yield attribute
        yield from [_HIDE, *elements, _SHOW] if _is_clear(material) and not all_hidden else elements


def _effect(attribute: el.Element) -> object:
    """Equal for two attributes of which the later undoes the earlier."""
    return attribute.index if isinstance(attribute, el.SetTextureRepresentation) else type(attribute)


def _has_material(drawn: Part | _Run) -> bool:
    """What has none comes first, so that it inherits the caller's attributes."""
    return drawn.material is not None


def _is_clear(material: Material | None) -> bool:
    if material is None:
        return False
    return material.opacity == 0 if material.cutoff is None else material.opacity < material.cutoff


def _placed(placement: Placement) -> list[el.Element]:
    structure, matrices = str(placement.node.structure), placement.matrices
    if matrices.ndim == 3:
        return [el.ExecuteInstances(structure, matrices)]
    return [el.SetLocalTransform(matrices), el.ExecuteStructure(structure)]


def _has_extent(part: Part) -> bool:
    """False for faces whose corners are all in line. The first few nearly always settle it."""
    if part.kind is not Kind.SURFACE or (len(part.sizes) > _FEW and _has_extent(part.select(np.arange(_FEW)))):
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
    if kind is not Kind.SURFACE:  # lines and points are not lit, so their emission is just more color
        yield _COLOR_ELEMENTS[kind](np.add(material.color, without_textures(material).emission).clip(0, 1))
        return
    yield el.SetInteriorColor(material.color)
    yield el.SetIllumination("pixel" if material.lit else "interpolated")
    yield el.SetSurfaceProperties(
        specular=material.specular, exponent=material.exponent, transparency=1 - material.opacity
    )
    yield el.SetFaceCulling("none" if material.two_sided else "back")
    for index, texture in ((_COLOR_TEXTURE, material.texture), (_EMISSION_TEXTURE, material.emission_texture)):
        if texture:
            yield el.SetTextureRepresentation(index, texture)
    yield el.SetTextureIndex(_COLOR_TEXTURE if material.texture else 0)
    yield el.SetEmission(material.emission, _EMISSION_TEXTURE if material.emission_texture else 0)


def _primitives(part: Part, crease_angle: float) -> Iterator[el.Element]:
    if part.kind is Kind.SURFACE:
        part = with_normals(part, crease_angle)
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
    """One vertex for each combination of a position, a normal and texture coordinates that is in use."""
    assert part.normals is not None
    used, normals, corners = _pairs(part.corners, part.normals.numbers, len(part.normals.rows))
    uv = None
    if part.uv is not None:
        pairs, rows, corners = _pairs(corners, part.uv.numbers, len(part.uv.rows))
        used, normals, uv = used[pairs], normals[pairs], part.uv.rows[rows]
    longest = part.sizes.max()
    faces = np.full((len(part.sizes), longest), NO_VERTEX, np.int32)
    faces[np.arange(longest) < part.sizes[:, None]] = corners
    return (el.Mesh if part.sizes.min() == longest else el.IndexedPolygons)(
        _coordinates(part.vertices[used], faces[:, :3]),
        faces,
        part.normals.rows[normals].astype(np.float32),
        _tinted(part.colors, part, used),
        facet_colors=_tinted(part.loop_colors, part, slice(None)),
        texture_coordinates=uv,
    )


def _pairs(vertices: Array, rows: Array, count: int) -> tuple[Array, Array, Array]:
    """Given each corner's vertex and one of `count` rows: the two for each distinct pair, and each corner's pair."""
    owners = np.full(count, NO_VERTEX)
    owners[rows] = vertices
    if (owners[rows] == vertices).all():  # no row is shared between vertices, so nothing needs sorting
        in_use = owners != NO_VERTEX
        return owners[in_use], np.flatnonzero(in_use), (np.cumsum(in_use) - 1)[rows]
    pairs, corners = np.unique(vertices.astype(np.int64) * count + rows, return_inverse=True)
    return pairs // count, pairs % count, corners


def _coordinates(points: Array, faces: Array | None = None) -> Array:
    """Single precision, unless it would blur detail: a building site may lie millions of units from the origin."""
    return points if blurs(points, faces) else points.astype(np.float32)


def _tinted(colors: Array | None, part: Part, rows: Array | slice) -> Array | None:
    if colors is None:
        return None
    colors = np.nan_to_num(colors[rows])
    if part.material:
        colors = colors * (*part.material.color, 1)[: colors.shape[1]]
    levels: Array = np.rint(colors * 255).astype(np.uint8)
    return levels[:, :3] if (levels[:, 3:] == 255).all() else levels
