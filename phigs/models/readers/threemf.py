"""3MF: a zip file of XML, with the parts of its materials and production extensions that bear on a picture."""

import dataclasses
import functools
import io
import posixpath
import zipfile
from array import array
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import numpy as np

from phigs.errors import ModelError
from phigs.models.colors import rgb
from phigs.models.model_tree import NONE, Indexed, Material, Node, Part, Placement
from phigs.models.normals import with_normals
from phigs.models.readers.images import read_texture
from phigs.models.readers.source import Source, malformed
from raster.style import WHITE
from traversal.tables.textures import Texture
from traversal.values.arrays import Array

_USUAL_MODEL = "3D/3dmodel.model"
_ELEMENT_BYTES = 500  # that one takes in memory, roughly
_WRAPS = {"wrap": "repeat", "mirror": "mirror"}
_FILTERS = {"nearest": "nearest-mipmapped", "linear": "mipmapped"}


def read(source: Source) -> Node:
    if not source.data:
        return Node(source.path.stem)
    with malformed("the 3MF package"), zipfile.ZipFile(io.BytesIO(source.data)) as package:
        return _Reader(source, package).build()


class _Mesh(NamedTuple):
    vertices: "array[float]"  # three for each
    triangles: "array[int]"  # seven for each: its vertices, its group of properties, and a property for each corner


class _Xml:
    """A file of the package as a tree without namespaces. Vertices and triangles, which are many, go into arrays."""

    def __init__(self, source: Source, data: bytes) -> None:
        self._source, self._builder = source, TreeBuilder()
        self._mesh = _Mesh(array("d"), array("q"))
        self.meshes: dict[Element, _Mesh] = {}
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.StartDoctypeDeclHandler = self._refuse_doctype
        parser.Parse(data, True)
        self.root = self._builder.close()
        self.resources = {entry.get("id"): entry for entry in self.root.iterfind("resources/*")}

    def _start(self, name: str, values: dict[str, str]) -> None:
        name = name.rpartition(":")[2]
        if name == "vertex":
            self._mesh.vertices.extend([float(values[key]) for key in "xyz"])
        elif name == "triangle":
            self._source.reserve(7 * 8, "its triangles")
            self._mesh.triangles.extend([int(values[key]) for key in ("v1", "v2", "v3")])
            self._mesh.triangles.extend([int(values.get(key, NONE)) for key in ("pid", "p1", "p2", "p3")])
        else:
            self._source.reserve(_ELEMENT_BYTES, "its XML")
            element = self._builder.start(name, {key.rpartition(":")[2]: value for key, value in values.items()})
            if name == "mesh":
                self._mesh = self.meshes[element] = _Mesh(array("d"), array("q"))

    def _end(self, name: str) -> None:
        if (name := name.rpartition(":")[2]) not in ("vertex", "triangle"):
            self._builder.end(name)

    def _refuse_doctype(self, *_: object) -> None:
        raise ModelError("its XML has a DOCTYPE, which 3MF forbids")  # and whose entities can expand without limit


class _Reader:
    def __init__(self, source: Source, package: zipfile.ZipFile) -> None:
        self.source, self.package = source, package
        self.files = {_key(info.filename): info for info in package.infolist()}
        self.xml, self.node = functools.cache(self._xml), functools.cache(self._node)
        self.colors, self.texture = functools.cache(_colors), functools.cache(self._texture)
        self.coordinates = functools.cache(_coordinates)
        self._open: set[tuple[_Xml, str]] = set()

    def build(self) -> Node:
        links = self.xml("_rels/.rels").root if _key("_rels/.rels") in self.files else ()
        targets = (link.attrib["Target"] for link in links if link.get("Type", "").endswith("/3dmodel"))
        model = self.xml(_key(next(targets, _USUAL_MODEL)))
        return Node(self.source.path.stem, placements=self._placements(model, model.root.iterfind("build/item")))

    def _file(self, name: str) -> bytes | None:
        if (info := self.files.get(_key(name))) is None:
            return None
        if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # others are unpacked with no bound
            raise ModelError(f"{name} is compressed in a way that 3MF does not allow")
        self.source.reserve(info.file_size, name)
        with self.package.open(info) as file:
            return file.read(info.file_size)

    def _xml(self, name: str) -> _Xml:
        if (data := self._file(name)) is None:
            raise ModelError(f"{name} is not in the package")
        return _Xml(self.source, data)

    def _placements(self, model: _Xml, uses: Iterator[Element]) -> list[Placement]:
        placements = []
        for use in uses:
            matrix = np.eye(4)
            if "transform" in use.attrib:
                matrix[:3] = np.array(use.attrib["transform"].split(), np.float64).reshape(4, 3).T
            home = self.xml(_key(use.attrib["path"])) if "path" in use.attrib else model
            placements.append(Placement(self.node(home, use.attrib["objectid"]), matrix))
        return placements

    def _node(self, model: _Xml, number: str) -> Node:
        if (model, number) in self._open:
            raise ModelError(f"object {number} is a component of itself")
        self._open.add((model, number))
        entry = model.resources[number]
        node = Node(entry.get("name") or f"object {number}")
        node.placements = self._placements(model, entry.iterfind("components/component"))
        if (mesh := entry.find("mesh")) is not None:
            self.source.note("the beam lattice of {} was dropped", [node.name] * (mesh.find("beamlattice") is not None))
            node.parts = list(self._parts(model, entry, model.meshes[mesh]))
        return node

    def _parts(self, model: _Xml, entry: Element, mesh: _Mesh) -> Iterator[Part]:
        """A part for each group of properties. A triangle falls back on its first corner's, and on the object's."""
        rows = np.frombuffer(mesh.triangles, np.int64).reshape(-1, 7)
        whole, kept = Part.triangles(np.frombuffer(mesh.vertices).reshape(-1, 3), rows[:, :3]).sound(self.source.note)
        groups, chosen = rows[kept, 3], rows[kept, 4:]
        groups = np.where((groups == NONE) | (chosen[:, 0] == NONE), int(entry.get("pid", NONE)), groups)
        first = np.where(chosen[:, :1] == NONE, int(entry.get("pindex", 0)), chosen[:, :1])
        whole = with_normals(whole, self.source.crease_angle)  # before splitting, so that groups join smoothly
        whole.uv = Indexed(np.empty((0, 2)), np.where(chosen == NONE, first, chosen).reshape(-1))  # so as to be split
        for group, part in whole.split(groups):
            assert part.uv is not None
            numbers, part.uv = part.uv.numbers, None
            yield part if group == NONE else self._dressed(model, part, str(group), numbers)

    def _dressed(self, model: _Xml, part: Part, group: str, numbers: Array) -> Part:
        """The part with the property of that group at each corner."""
        entry = model.resources.get(group)
        if entry is not None and entry.tag == "multiproperties":
            self.source.note("only the first of its layers of properties was kept")
            numbers = np.array([int(layers.attrib["pindices"].split()[0]) for layers in entry])[numbers]
            entry = model.resources.get(entry.attrib["pids"].split()[0])
        if entry is None or entry.tag not in ("texture2dgroup", "colorgroup", "basematerials"):
            self.source.note("the property group {} is missing or has no colors", [group])
        elif numbers.min() < 0 or numbers.max() >= len(entry):
            self.source.note("the property group {} is too short for its triangles", [group])
        elif entry.tag == "texture2dgroup":
            if texture := self.texture(model.resources[entry.attrib["texid"]]):
                part.uv, part.material = Indexed(self.coordinates(entry), numbers), Material(WHITE, texture=texture)
        elif numbers.min() == numbers.max():
            *color, alpha = self.colors(entry)[numbers[0]].tolist()
            part.material = Material(rgb(color), alpha or 1.0)
        elif (numbers.reshape(-1, 3) == numbers[::3, None]).all():
            part.loop_colors = self.colors(entry)[numbers[::3]]
        else:
            vertices, corners = part.vertices[part.corners], np.arange(len(numbers))
            return dataclasses.replace(part, vertices=vertices, corners=corners, colors=self.colors(entry)[numbers])
        return part

    def _texture(self, entry: Element) -> Texture | None:
        texture = read_texture(self.source, entry.attrib["path"], self._file(entry.attrib["path"]))
        wrap = tuple(_WRAPS.get(entry.get(key, "wrap"), "clamp") for key in ("tilestyleu", "tilestylev"))
        return texture and texture.replace(wrap=wrap, filter=_FILTERS.get(entry.get("filter", ""), texture.filter))


def _key(name: str) -> str:
    """Names in a package are URIs from its root, in any letter case."""
    return posixpath.normpath("/" + unquote(name).replace("\\", "/").lstrip("/")).casefold()


def _colors(group: Element) -> Array:
    codes = [entry.get("color") or entry.attrib["displaycolor"] for entry in group]
    levels: Array = np.array([list(bytes.fromhex(f"{code.strip().lstrip('#')}ff")[:4]) for code in codes]) / 255
    return levels


def _coordinates(group: Element) -> Array:
    return np.array([(entry.attrib["u"], entry.attrib["v"]) for entry in group], np.float64)
