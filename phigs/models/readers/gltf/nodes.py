"""glTF's scene: its nodes, with their meshes, instances, skins, animations and cameras."""

import functools
import graphlib
import math
from collections.abc import Iterator

import numpy as np

from phigs.errors import ModelError
from phigs.models.model_tree import Node, Placement
from phigs.models.readers.gltf import compression, materials
from phigs.models.readers.gltf.document import Document, Json, extension, scaled
from phigs.models.readers.gltf.meshes import Primitive
from phigs.models.readers.source import Source, malformed
from phigs.models.rig import Clip, Deformation, Lens, Rig, Skin, Track, composed
from traversal.geometry.transforms import IDENTITY

INSTANCING = "EXT_mesh_gpu_instancing"
_VISIBILITY = "KHR_node_visibility"
_UNDERSTOOD = {INSTANCING, _VISIBILITY, "KHR_mesh_quantization", compression.DRACO, *compression.MESHOPT}
_WIDTHS = {"translation": 3, "rotation": 4, "scale": 3}


def read(source: Source) -> Node:
    if not source.data.strip():
        return Node(source.path.stem)
    with malformed("the glTF document"):
        return _Reader(Document(source)).scene()


class _Reader:
    def __init__(self, document: Document) -> None:
        self.document, self.note = document, document.source.note
        self.materials, self.rig = materials.Materials(document), Rig(document.source.path.stem)
        self.entries: list[Json] = document.json.get("nodes", [])
        self.nodes = [*map(self._node, self.entries, range(len(self.entries)))]
        self.rigid_mesh, self.primitives = functools.cache(self._rigid_mesh), functools.cache(self._primitives)
        self.meshes: dict[str, Node] = {}
        self.animated: set[tuple[Node, str]] = set()

    def scene(self) -> Rig:
        json, rig = self.document.json, self.rig
        if unknown := sorted(set(json.get("extensionsUsed", ())) - _UNDERSTOOD - materials.EXTENSIONS):
            self.note(f"extensions were ignored: {', '.join(unknown)}")
        self._link()
        if scenes := json.get("scenes"):
            rig.children = [*map(self._find, self.document.entry("scenes", json.get("scene", 0)).get("nodes", ()))]
            if len(scenes) > 1:
                self.note(f"only one of its {len(scenes)} scenes was kept")
        else:
            rig.children = [node for node in self.nodes if rig.parents[node] is None]
        if not self.nodes:
            rig.children = [self.rigid_mesh(index) for index in range(len(json.get("meshes", ())))]

        for number, entry in enumerate(json.get("animations", ())):
            rig.clips.append(Clip(str(entry.get("name") or f"animation {number}"), list(self._tracks(entry))))
        self.animated = {(track.node, track.target) for clip in rig.clips for track in clip.tracks}
        shown = set(rig.children)
        for node in rig.parents:
            shown.update(node.children if node in shown else ())
        for node, entry in zip(self.nodes, self.entries, strict=True):
            if node in shown:
                self._furnish(node, entry)
        for mesh, parts in rig.pose((), 0)[1].items():
            mesh.parts = parts
        return rig

    def _find(self, index: int) -> Node:
        self.document.entry("nodes", index)
        return self.nodes[index]

    def _node(self, entry: Json, index: int) -> Node:
        rest = {key: np.array(entry[key], np.float64).reshape(width) for key, width in _WIDTHS.items() if key in entry}
        matrix = composed(rest) if rest else IDENTITY
        if "matrix" in entry:
            matrix = np.array(entry["matrix"], np.float64).reshape(4, 4).T
        node = Node(str(entry.get("name") or f"node {index}"), matrix=None if (matrix == IDENTITY).all() else matrix)
        mesh = self.document.entry("meshes", entry["mesh"]) if "mesh" in entry else {}
        self.rig.rest[node] = rest | {"weights": np.array(entry.get("weights", mesh.get("weights", ())), np.float64)}
        return node

    def _link(self) -> None:
        """A node may not have two parents, but writers give it them, and mean an instance."""
        parents: dict[Node, list[Node]] = {node: [] for node in self.nodes}
        for node, entry in zip(self.nodes, self.entries, strict=True):
            node.children = [*map(self._find, entry.get("children", ()))]
            for child in node.children:
                parents[child].append(node)
        try:
            order = list(graphlib.TopologicalSorter(parents).static_order())
        except graphlib.CycleError as error:
            raise ModelError(f"the node {error.args[1][0].name!r} is its own ancestor") from None
        self.rig.parents = {node: next(iter(parents[node]), None) for node in order}

    def _furnish(self, node: Node, entry: Json) -> None:
        # A scale of zero is the usual way to put a part away.
        vanishes = node.matrix is not None and not node.matrix[:3, :3].any() and (node, "scale") not in self.animated
        node.hidden = not (extension(entry, _VISIBILITY) or {}).get("visible", True) or (
            vanishes and "skin" not in entry
        )
        if "camera" in entry:
            try:
                self.rig.lenses.append(self._lens(node, entry["camera"]))
            except (KeyError, TypeError, ZeroDivisionError):
                self.note("the malformed camera of {} was dropped", [node.name])
        if "mesh" not in entry:
            return
        morphed = self.rig.rest[node]["weights"].any() or (node, "weights") in self.animated
        mesh = self._pliable_mesh(node, entry) if morphed or "skin" in entry else self.rigid_mesh(entry["mesh"])
        if "skin" in entry and self.rig.deformations[-1].skin:  # its joints place it, and its own node does not
            mesh.hidden = node.hidden
            self.rig.children.append(mesh)
        elif instances := extension(entry, INSTANCING):
            node.placements.append(self._instances(mesh, instances["attributes"]))
        else:
            node.children.insert(0, mesh)

    def _primitives(self, index: int) -> list[Primitive]:
        entries = self.document.entry("meshes", index)["primitives"]
        return [Primitive(self.document, entry) for entry in entries if "POSITION" in entry["attributes"]]

    def _rigid_mesh(self, index: int) -> Node:
        """Equal entries are one mesh: OpenCASCADE repeats the entry for each instance."""
        entry = self.document.entry("meshes", index)
        if (key := repr(entry)) not in self.meshes:
            parts = [primitive.part(self.materials) for primitive in self.primitives(index)]
            self.meshes[key] = Node(str(entry.get("name") or f"mesh {index}"), parts)
        return self.meshes[key]

    def _pliable_mesh(self, owner: Node, entry: Json) -> Node:
        """A mesh for this node alone, since another would give it other weights or joints."""
        skin = self._skin(self.document.entry("skins", entry["skin"])) if "skin" in entry else None
        rigid = self.rigid_mesh(entry["mesh"])
        pairs = zip(self.primitives(entry["mesh"]), rigid.parts, strict=True)
        parts = [primitive.pliable(part, len(skin or ())) for primitive, part in pairs]
        skinned = any(part.joints is not None for part in parts)
        self.rig.deformations.append(Deformation(mesh := Node(rigid.name), owner, parts, skin if skinned else None))
        return mesh

    def _skin(self, entry: Json) -> Skin:
        joints = [*map(self._find, entry["joints"])]
        if "inverseBindMatrices" not in entry:
            return [(joint, IDENTITY) for joint in joints]
        columns = self.document.array(entry["inverseBindMatrices"])[: len(joints)]
        return list(zip(joints, columns.reshape(len(joints), 4, 4).transpose(0, 2, 1).astype(np.float64), strict=True))

    def _instances(self, mesh: Node, attributes: Json) -> Placement:
        given = {name.lower(): self.document.array(accessor) for name, accessor in attributes.items()}
        (count,) = {len(rows) for rows in given.values()}
        self.document.source.reserve(count * 2 * IDENTITY.nbytes, "its instances")
        self.note(
            "the attribute {} of instances was dropped", [name for name in attributes if name.lower() not in _WIDTHS]
        )
        return Placement(mesh, np.broadcast_to(composed(given), (count, 4, 4)))

    def _tracks(self, animation: Json) -> Iterator[Track]:
        for channel in animation["channels"]:
            target, sampler = channel["target"], animation["samplers"][channel["sampler"]]
            if "node" not in target or target["path"] not in (*_WIDTHS, "weights"):
                self.note("animations of other things than nodes were dropped")
                continue
            times = self.document.array(sampler["input"]).reshape(-1).astype(np.float64)
            values, interpolation = (
                scaled(self.document.array(sampler["output"])),
                sampler.get("interpolation", "LINEAR"),
            )
            self.document.source.reserve(8 * (times.size + values.size), "its animations")
            keys, width = len(times) * (rows := 3 if interpolation == "CUBICSPLINE" else 1), _WIDTHS.get(target["path"])
            fits = keys and (values.shape == (keys, width) if width else values.size % keys == 0)
            if fits and np.isfinite(times).all() and np.isfinite(values).all() and (np.diff(times) >= 0).all():
                values = values.reshape(len(times), rows, -1).astype(np.float64)
                yield Track(self._find(target["node"]), target["path"], interpolation, times, values)
            else:
                self.note("animation channels with malformed keyframes were dropped")

    def _lens(self, node: Node, index: int) -> Lens:
        entry = self.document.entry("cameras", index)
        name = str(entry.get("name") or node.name)
        if view := entry.get("orthographic"):
            height, aspect = abs(view["ymag"]), abs(view["xmag"] / view["ymag"])
            return Lens(name, node, "parallel", height, aspect, view["znear"], view["zfar"])
        view = entry["perspective"]
        height = math.tan(view["yfov"] / 2)
        return Lens(name, node, "perspective", height, view.get("aspectRatio"), view["znear"], view.get("zfar"))
