"""Small model files, and a plain reading of what a scene draws."""

import base64
import io
import json
import struct
import warnings
import zipfile
from typing import NamedTuple

import numpy as np

import phigs
from phigs import elements as el

CORNERS = [(x, y, z) for x in (0, 1) for y in (0, 1) for z in (0, 1)]
QUADS = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
TRIANGLES = [triangle for a, b, c, d in QUADS for triangle in ((a, b, c), (a, c, d))]
SQUARE = np.float32([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)])
TRIANGLE = SQUARE[:3]


def rows(table, prefix=""):
    return "".join(prefix + " ".join(map(str, row)) + "\n" for row in table)


def obj_text(vertices=CORNERS, faces=QUADS):
    return rows(vertices, "v ") + rows([[number + 1 for number in face] for face in faces], "f ")


def stl_text(vertices=CORNERS, faces=TRIANGLES, name="cube"):
    loops = (rows([vertices[number] for number in face], "  vertex ") for face in faces)
    facets = "".join(f"facet normal 0 0 0\n outer loop\n{loop} endloop\nendfacet\n" for loop in loops)
    return f"solid {name}\n{facets}endsolid {name}\n"


def binary_stl(header=b"solid, though binary", spare=0):
    facets = (struct.pack("<12fH", 0, 0, 0, *np.take(CORNERS, face, 0).ravel(), spare) for face in TRIANGLES)
    return header.ljust(80) + struct.pack("<I", 12) + b"".join(facets)


def ply_header(encoding, vertices, faces):
    return (
        f"ply\nformat {encoding} 1.0\ncomment café\nelement vertex {vertices}\n"
        + rows("xyz", "property float ")
        + f"element face {faces}\nproperty list uchar int vertex_indices\nend_header\n"
    )


def ply_text(vertices=CORNERS, faces=QUADS):
    return ply_header("ascii", len(vertices), len(faces)) + rows(vertices) + rows((len(f), *f) for f in faces)


def off_text(vertices=CORNERS, faces=QUADS):
    return f"OFF\n# café\n{len(vertices)} {len(faces)} 0\n" + rows(vertices) + rows((len(f), *f) for f in faces)


def gltf_text(arrays, **document):
    """A glTF document with an accessor for each array, unless it brings its own. By default one node shows mesh 0."""
    types = {"float32": 5126, "uint32": 5125, "uint16": 5123, "uint8": 5121}
    data, views, accessors = b"", [], []
    for array in arrays:
        kind = "SCALAR" if array.ndim == 1 else f"VEC{array.shape[1]}"
        accessors.append({"bufferView": len(views), "componentType": types[array.dtype.name], "type": kind})
        accessors[-1]["count"] = len(array)
        views.append({"buffer": 0, "byteOffset": len(data), "byteLength": array.nbytes})
        data += array.tobytes() + b"\0" * (-array.nbytes % 4)
    for number, extra in document.pop("extras", {}).items():
        accessors[number] |= extra
    buffer = {"byteLength": len(data), "uri": "data:application/octet-stream;base64," + base64.b64encode(data).decode()}
    usual = {"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}], "buffers": [buffer]}
    usual["buffers"] += document.pop("more_buffers", [])
    return json.dumps(usual | {"bufferViews": views, "accessors": accessors} | document, ensure_ascii=False, indent=1)


def one_primitive(*arrays, attributes=(), primitive=(), **document):
    whole = {"attributes": {"POSITION": 0} | dict(attributes)} | dict(primitive)
    return gltf_text(arrays, meshes=[{"name": "shape", "primitives": [whole]}], **document)


def package(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def imported(folder, name, content, **options):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return phigs.import_model(path, **options)


def quietly(function, *arguments, **options):
    with warnings.catch_warnings(action="ignore", category=phigs.PhigsWarning):
        return function(*arguments, **options)


def visits(scene, *kinds):
    traces = (phigs.trace(scene.store, root, scene.workstation) for root, _ in scene.workstation.postings)
    return [visit for trace in traces for visit in trace if isinstance(visit.element, kinds)]


class Face(NamedTuple):
    points: np.ndarray  # in the world
    normals: np.ndarray
    colors: np.ndarray  # RGB from 0 to 1, at each point

    def area_vector(self):
        return np.cross(self.points, np.roll(self.points, -1, axis=0)).sum(axis=0) / 2


def faces(scene):
    found = []
    for visit in visits(scene, el.Mesh, el.IndexedPolygons):
        mesh = visit.element
        points = mesh.vertices @ visit.transform[:3, :3].T + visit.transform[:3, 3]
        for number, face in enumerate(mesh.faces):
            face = face[face >= 0]
            colors = visit.state.interior_color if mesh.colors is None else mesh.colors[face, :3] / 255
            colors = colors if mesh.facet_colors is None else mesh.facet_colors[number, :3] / 255
            found.append(Face(points[face], mesh.normals[face], np.broadcast_to(colors, (len(face), 3))))
    return found


def volume(scene):
    return sum(face.points[0] @ face.area_vector() for face in faces(scene)) / 3


def area(scene):
    return sum(np.linalg.norm(face.area_vector()) for face in faces(scene))
