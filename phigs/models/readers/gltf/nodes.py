"""glTF 2 and GLB: nodes, meshes and materials."""

import functools
import math
from urllib.parse import unquote

import numpy as np

from phigs.errors import ModelError
from phigs.models.model_tree import Indexed, Material, Node, Part, to_display
from phigs.models.readers.gltf.document import Document, Json, embedded
from phigs.models.readers.images import Texture, read_image
from phigs.models.readers.source import Source, malformed
from traversal.geometry.shape import Kind, equal_loops
from traversal.values.arrays import Array, Matrix

POINTS, LINES, LINE_LOOP, LINE_STRIP, TRIANGLES, TRIANGLE_STRIP, TRIANGLE_FAN = range(7)
UNLIT = "KHR_materials_unlit"
_GLOSSY, _INSTANCING = "KHR_materials_pbrSpecularGlossiness", "EXT_mesh_gpu_instancing"
_TRANSFORM, _WEBP = "KHR_texture_transform", "EXT_texture_webp"
_UNDERSTOOD = {UNLIT, _GLOSSY, _INSTANCING, _TRANSFORM, _WEBP, "KHR_mesh_quantization"}
_WRAPS = {33071: "clamp", 33648: "mirror"}
_DROPPED = {
    "animations": "animation was dropped",
    "skins": "skinning was dropped; meshes are in their bind pose",
    "cameras": "its cameras were dropped",
}


def read(source: Source) -> Node:
    if not source.data.strip():
        return Node(source.path.stem)
    with malformed("the glTF document"):
        return _Reader(Document(source)).scene()


class _Reader:
    def __init__(self, document: Document) -> None:
        self.document, self.note = document, document.source.note
        self.mesh = functools.cache(self._mesh)
        self.material = functools.cache(self._material)
        self.image = functools.cache(self._image)

    def scene(self) -> Node:
        document = self.document
        for kind in _DROPPED:
            if document.json.get(kind):
                self.note(_DROPPED[kind])
        if unknown := sorted(set(document.json.get("extensionsUsed", ())) - _UNDERSTOOD):
            self.note(f"extensions were ignored: {', '.join(unknown)}")
        entries = document.json.get("nodes", [])
        if scenes := document.json.get("scenes"):
            tops = document.entry("scenes", document.json.get("scene", 0)).get("nodes", ())
            if len(scenes) > 1:
                self.note(f"only one of its {len(scenes)} scenes was kept")
        else:
            tops = sorted(set(range(len(entries))).difference(*(entry.get("children", ()) for entry in entries)))

        root = Node(document.source.path.stem)
        seen = set()
        pending = [(root, index) for index in reversed(tops)]
        while pending:
            parent, index = pending.pop()
            if index in seen:
                raise ModelError(f"node {index} has two parents, or is its own ancestor")
            seen.add(index)
            entry = document.entry("nodes", index)
            parent.children.append(node := self._node(entry, index))
            pending += [(node, child) for child in reversed(entry.get("children", ()))]
        if not entries:
            root.children = [self.mesh(index) for index in range(len(document.json.get("meshes", ())))]
        return root

    def _node(self, entry: Json, index: int) -> Node:
        node = Node(str(entry.get("name") or f"node {index}"), matrix=_matrix(entry))
        if "mesh" not in entry:
            return node
        mesh = self.mesh(entry["mesh"])
        if placements := entry.get("extensions", {}).get(_INSTANCING):
            given = {key.lower(): self.document.array(value) for key, value in placements["attributes"].items()}
            for number, rows in enumerate(zip(*given.values(), strict=True)):
                matrix = _matrix(dict(zip(given, rows, strict=True)))
                node.children.append(Node(f"{node.name} {number}", children=[mesh], matrix=matrix))
        else:
            node.children.append(mesh)
        return node

    def _mesh(self, index: int) -> Node:
        entry = self.document.entry("meshes", index)
        parts = [self._part(primitive) for primitive in entry["primitives"] if "POSITION" in primitive["attributes"]]
        return Node(str(entry.get("name") or f"mesh {index}"), parts)

    def _part(self, primitive: Json) -> Part:
        attributes, array = primitive["attributes"], self.document.array
        vertices = array(attributes["POSITION"]).reshape(-1, 3)

        def rows(name: str, *widths: int) -> Array | None:
            data = array(attributes[name]) if name in attributes else None
            if data is not None and data.shape not in [(len(vertices), width) for width in widths]:
                raise ModelError(f"a primitive of {len(vertices)} vertices has a {name} of shape {data.shape}")
            return data

        order = array(primitive["indices"]).reshape(-1) if "indices" in primitive else np.arange(len(vertices))
        kind, loops = _loops(primitive.get("mode", TRIANGLES), order.astype(np.int64))
        part = Part(kind, vertices, loops.reshape(-1), equal_loops(*loops.shape))
        if "targets" in primitive:
            self.note("morph targets were dropped")
        blended = False
        if "material" in primitive:
            part.material, uv_set, blended = self.material(primitive["material"])
            if (uv := rows(f"TEXCOORD_{uv_set}", 2)) is not None:
                part.uv = Indexed(uv, part.corners)
        if (normals := rows("NORMAL", 3)) is not None:
            part.normals = Indexed(normals, part.corners)
        if (colors := rows("COLOR_0", 3, 4)) is not None:
            if colors.dtype.kind == "u":  # they must be normalized, but not every writer says so
                colors = colors / np.iinfo(colors.dtype).max
            part.colors = np.column_stack([to_display(colors[:, :3]), colors[:, 3 : 3 + blended].clip(0, 1)])
        return part

    def _material(self, index: int) -> tuple[Material, int, bool]:
        """The material, the set of coordinates that its texture uses, and whether alpha counts."""
        entry = self.document.entry("materials", index)
        extensions, metallic = entry.get("extensions", {}), entry.get("pbrMetallicRoughness", {})
        if glossy := extensions.get(_GLOSSY):
            factor, use = glossy.get("diffuseFactor"), glossy.get("diffuseTexture")
            roughness = 1 - glossy.get("glossinessFactor", 1)
        else:
            factor, use = metallic.get("baseColorFactor"), metallic.get("baseColorTexture")
            roughness = metallic.get("roughnessFactor", 1)
        if any(key.endswith("Texture") and value is not use for key, value in (entry | metallic).items()):
            self.note("textures other than the base color were dropped")
        *base, alpha = factor or (1, 1, 1, 1)
        glow = (0, 0, 0) if "emissiveTexture" in entry else entry.get("emissiveFactor", (0, 0, 0))
        if any(glow):
            self.note("emission was added to the surface's color")
        mode = entry.get("alphaMode", "OPAQUE")
        if mode == "MASK":
            self.note("alpha masks were approximated by transparency")
        texture, uv_set = self._texture(use) if use else (None, 0)
        red, green, blue = to_display(np.add(base, glow)).tolist()
        material = Material(
            (red, green, blue),
            1.0 if mode == "OPAQUE" else min(max(alpha, 0.0), 1.0),
            *highlight(min(max(roughness, 0.0), 1.0)),
            lit=UNLIT not in extensions,
            texture=texture and texture._replace(transparent=mode != "OPAQUE"),
        )
        return material, uv_set, mode != "OPAQUE"

    def _texture(self, use: Json) -> tuple[Texture | None, int]:
        entry = self.document.entry("textures", use["index"])
        image = entry.get("extensions", {}).get(_WEBP, entry).get("source")
        if image is None or (texture := self.image(image)) is None:
            return None, 0
        sampler = self.document.entry("samplers", entry["sampler"]) if "sampler" in entry else {}
        moved = use.get("extensions", {}).get(_TRANSFORM, {})
        (su, sv), (ou, ov), angle = moved.get("scale", (1, 1)), moved.get("offset", (0, 0)), moved.get("rotation", 0)
        cosine, sine = math.cos(angle), math.sin(angle)
        texture = texture._replace(
            wrap=(_WRAPS.get(sampler.get("wrapS", 0), "repeat"), _WRAPS.get(sampler.get("wrapT", 0), "repeat")),
            transform=((su * cosine, sv * sine, float(ou)), (-su * sine, sv * cosine, float(ov))),
        )
        return texture, moved.get("texCoord", use.get("texCoord", 0))

    def _image(self, index: int) -> Texture | None:
        entry, source = self.document.entry("images", index), self.document.source
        data = self.document.view(entry["bufferView"]) if "bufferView" in entry else embedded(entry["uri"])
        if data is None:
            return read_image(source, entry["uri"], source.find(unquote(entry["uri"])))
        return read_image(source, entry.get("name", f"image {index}"), data)


def highlight(roughness: float) -> tuple[float, float]:
    """The specular coefficient and exponent that look most like a roughness."""
    return 0.05 + 0.45 * (1 - roughness), 2.0 ** (8 - 6 * roughness)


def roughness_of(exponent: float) -> float:
    """The inverse of `highlight`."""
    return (8 - math.log2(min(max(exponent, 4), 256))) / 6


def _matrix(entry: Json) -> Matrix | None:
    from trimesh.transformations import quaternion_matrix

    if "matrix" in entry:
        matrix: Matrix = np.array(entry["matrix"], float).reshape(4, 4).T
    else:
        matrix = quaternion_matrix(np.roll(entry.get("rotation", (0, 0, 0, 1)), 1))
        matrix[:3, :3] *= entry.get("scale", 1)
        matrix[:3, 3] = entry.get("translation", 0)
    return None if (matrix == np.eye(4)).all() else matrix


def _loops(mode: int, order: Array) -> tuple[Kind, Array]:
    """A row of vertex numbers for each point, polyline or triangle."""
    if mode in (TRIANGLE_STRIP, TRIANGLE_FAN):
        first = np.arange(len(order) - 2)
        odd = first % 2
        places = (
            (first, first + 1 + odd, first + 2 - odd) if mode == TRIANGLE_STRIP else (0 * first, first + 1, first + 2)
        )
        return Kind.SURFACE, order[np.column_stack(places)]
    if mode in (LINE_LOOP, LINE_STRIP):
        return Kind.LINE, np.append(order, order[: mode == LINE_LOOP])[None]
    kind, size = {POINTS: (Kind.MARKER, 1), LINES: (Kind.LINE, 2), TRIANGLES: (Kind.SURFACE, 3)}[mode]
    return kind, order[: len(order) - len(order) % size].reshape(-1, size)
