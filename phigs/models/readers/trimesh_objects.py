"""The meshes, scenes, paths and point clouds of trimesh. They bring all that is needed, so it is not imported."""

import functools
from typing import Any

import numpy as np

from phigs.errors import ModelError
from phigs.models.colors import rgb, to_display
from phigs.models.model_tree import Indexed, Material, Node, Part
from phigs.models.readers.gltf.materials import highlight
from phigs.models.readers.images import read_texture
from phigs.models.readers.source import Source
from traversal.geometry.shape import Kind
from traversal.geometry.transforms import IDENTITY
from traversal.tables.textures import Texture
from traversal.values.arrays import Array


def read(source: Source, geometry: Any) -> Node:
    """The object is left as it was, and shares no array with the structures."""
    if not hasattr(geometry, "graph"):
        return Node(source.path.stem, _parts(geometry, source))
    shape = functools.cache(lambda name: Node(str(name), _parts(geometry.geometry[name], source)))
    graph, root = geometry.graph, Node(source.path.stem)
    pending = [(graph.base_frame, root)]
    while pending:
        frame, node = pending.pop()
        if (name := graph.transforms.node_data[frame].get("geometry")) in geometry.geometry:
            node.children.append(shape(name))
        for child in graph.transforms.children.get(frame, ()):
            matrix = np.array(graph.transforms.edge_data[frame, child].get("matrix", IDENTITY), np.float64)
            node.children.append(Node(str(child), matrix=None if (matrix == IDENTITY).all() else matrix))
            pending.append((child, node.children[-1]))
    return root


def _parts(geometry: Any, source: Source) -> list[Part]:
    if not hasattr(geometry, "vertices"):
        raise ModelError(f"a {type(geometry).__name__} is not a mesh, a scene, a path or a point cloud")
    if not len(geometry.vertices):
        return []
    vertices = np.array(geometry.vertices, np.float64)
    if hasattr(geometry, "faces"):
        return [_surface(geometry, vertices, source)]
    if not hasattr(geometry, "entities"):
        return [Part.points(vertices, colors=_fractions(geometry.colors, len(vertices)))]
    curves = [entity.discrete(vertices) for entity in geometry.entities]
    points = np.concatenate([vertices[:0], *(curve for curve in curves if len(curve))])
    points = np.pad(points, ((0, 0), (0, 3 - points.shape[1])))
    sizes = np.array([len(curve) for curve in curves], np.int64)
    return [Part(Kind.LINE, points, np.arange(len(points)), sizes, loop_colors=_fractions(geometry.colors, len(sizes)))]


def _surface(mesh: Any, vertices: Array, source: Source) -> Part:
    part, visual = Part.triangles(vertices, np.array(mesh.faces, np.int64)), mesh.visual
    if visual.kind == "vertex":
        part.colors = _fractions(visual.vertex_colors, len(vertices))
    elif visual.kind == "face":
        part.loop_colors = _fractions(visual.face_colors, len(part.sizes))
    elif visual.kind == "texture":
        part.material = _material(visual.material, source)
        if visual.uv is not None and len(visual.uv) == len(vertices):
            part.uv = Indexed(np.array(visual.uv)[:, :2], part.corners)
    return part


def _material(material: Any, source: Source) -> Material:
    """trimesh has glTF's materials, which are linear, and those of OBJ."""

    def image(name: str, uses_alpha: bool = False) -> Texture | None:
        given = getattr(material, name, None)
        return None if given is None else read_texture(source, name, given, uses_alpha)

    if not hasattr(material, "baseColorFactor"):
        *color, alpha = np.divide(material.main_color, 255)
        texture = image("image")  # under an image, trimesh leaves its default gray
        return Material(rgb((1, 1, 1) if texture else color), float(alpha), texture=texture)
    *color, alpha = (1, 1, 1, 1) if material.baseColorFactor is None else material.baseColorFactor / 255
    uses_alpha = material.alphaMode in ("BLEND", "MASK")
    return Material(
        rgb(to_display(color)),
        float(alpha) if uses_alpha else 1.0,
        *highlight(1 if material.roughnessFactor is None else material.roughnessFactor),
        texture=image("baseColorTexture", uses_alpha),
        cutoff=(material.alphaCutoff or 0.5) if material.alphaMode == "MASK" else None,
        emission=rgb(to_display((0, 0, 0) if material.emissiveFactor is None else material.emissiveFactor)),
        emission_texture=image("emissiveTexture"),
    )


def _fractions(colors: Any, count: int) -> Array | None:
    """None unless there is a color for each of `count` things."""
    if colors is None or len(colors) != count or any(color is None for color in colors[:1]):
        return None
    return np.asarray(np.divide(colors, 255))
