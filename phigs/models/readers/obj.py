"""Wavefront OBJ.

trimesh is not used here because it drops lines and points and cuts polygons into fans, which fills the
notches of concave faces. Statements are sorted by keyword and each kind is parsed in bulk; their line
numbers then tell which group and material each face came under.
"""

import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from phigs.models.model_tree import FLAT, NONE, Indexed, Node, Part, unit_colors
from phigs.models.normals import with_normals
from phigs.models.readers.mtl import read_materials
from phigs.models.readers.rows import Rows, characters, parse, word_starts
from phigs.models.readers.source import Source
from traversal.geometry.shape import Kind
from traversal.values.arrays import Array

_KINDS = {"f": Kind.SURFACE, "l": Kind.LINE, "p": Kind.MARKER}
_FREE_FORM = {"curv", "curv2", "surf"}
_CONTINUED = re.compile(r"^[ \t]*[vflp][nt]?\s(?:.*\\[ \t]*\n)+.*", re.MULTILINE)
# Lines that start alike come by the thousand, and are taken in one step.
_RUN = re.compile(r"^(?P<start> *+(?P<keyword>\S++) )(?P<rest>.*+(?:\n(?P=start).*+)*+)", re.MULTILINE)
_REFERENCE = re.compile(r"[-+]?[0-9]+(/([-+]?[0-9]+)?){0,2}")

Statements = defaultdict[str, Rows]


def read(source: Source) -> Node:
    statements = _statements(source.text())
    if _FREE_FORM & statements.keys():
        source.note("free-form curves and surfaces were dropped")
    vertices, colors, colored = _vertices(statements["v"])
    root = Node(source.path.stem)
    if not any(statements[keyword].texts for keyword in _KINDS):
        root.parts.append(Part.points(vertices, colors=colors))
        return root

    materials = read_materials(source, statements["mtllib"].texts, statements["usemtl"].texts)
    lines, scopes = zip(*_scopes(statements), strict=True)
    numbered = {scope: number for number, scope in enumerate(dict.fromkeys(scopes))}
    distinct, scope_numbers = list(numbered), np.array([numbered[scope] for scope in scopes])
    nodes: dict[tuple[str, ...], Node] = {(): root}
    textured = any(material.texture for material in materials.values())
    for keyword in _KINDS:
        if not statements[keyword].texts:
            continue
        whole, kept = _part(statements, keyword, vertices, textured).sound(source.note)
        whole.colors = colors
        whole = with_normals(whole, source.crease_angle)  # before splitting, so that groups join smoothly
        for number, part in whole.split(scope_numbers[np.searchsorted(lines, statements[keyword].lines)[kept] - 1]):
            names, material = distinct[number]
            part.material = materials.get(material)
            if colored is not None and not colored[part.corners].any():
                part.colors = None
            if part.material and part.colors is not None:  # writers leave a gray material under vertex colors
                part.material = part.material._replace(color=(1.0, 1.0, 1.0))
            for depth, name in enumerate(names):
                if names[: depth + 1] not in nodes:
                    nodes[names[: depth + 1]] = Node(name)
                    nodes[names[:depth]].children.append(nodes[names[: depth + 1]])
            nodes[names].parts.append(part)
    return root


def _statements(text: str) -> Statements:
    if "\\" in text:
        text = _CONTINUED.sub(lambda match: re.sub(r"\\\s*", " ", match[0]) + "\n" * match[0].count("\n"), text)
    statements: Statements = defaultdict(lambda: Rows([], []))
    text = text.replace("\t", " ").replace("\n", " \n") + " "  # so that every keyword has a space after it
    line, position = 1, 0
    for run in _RUN.finditer(text):
        line += text.count("\n", position, run.start())
        texts = run["rest"].split(f"\n{run['start']}")
        statements[run["keyword"]].texts.extend(texts)
        statements[run["keyword"]].lines.extend(range(line, line + len(texts)))
        line, position = line + len(texts) - 1, run.end()
    for keyword in ("v", "vt", "vn", "s", *_KINDS):  # in a name, "#" is a character like any other
        texts = statements[keyword].texts
        if "#" in "".join(texts):
            texts[:] = [text.partition("#")[0] for text in texts]
    return statements


def _vertices(rows: Rows) -> tuple[Array, Array | None, Array | None]:
    """Positions, the colors that many programs write after them, and which vertices have those."""
    table, sizes = rows.table(3, "a vertex")
    if not (sizes >= 6).any():
        return table[:, :3], None, None
    return table[:, :3], np.where(sizes[:, None] >= 6, unit_colors(table[:, 3:6]), 1.0), sizes >= 6


def _scopes(statements: Statements) -> Iterator[tuple[int, tuple[tuple[str, ...], str]]]:
    """Each line from which another (object and group, material) holds."""
    now = {"o": "", "g": "", "usemtl": ""}
    changes = [(line, key, text.strip()) for key in now for text, line in zip(*statements[key], strict=True)]
    for line, key, name in [(0, "o", ""), *sorted(changes)]:
        now[key] = name
        if key == "o":
            now["g"] = ""
        yield line, (tuple(dict.fromkeys(filter(None, (now["o"], now["g"])))), now["usemtl"])


def _part(statements: Statements, keyword: str, vertices: Array, textured: bool) -> Part:
    rows = statements[keyword]
    references, sizes = _references(rows)
    loop = np.repeat(np.arange(len(sizes)), sizes)

    def resolve(column: int, target: str) -> Array:
        """References count from 1, or back from the statement that makes them. 0 stands for none."""
        given, count = references[column], len(statements[target].lines)
        numbers: Array = given - 1
        if (given < 0).any():
            before = np.searchsorted(statements[target].lines, rows.lines)[loop]
            numbers = np.where(given < 0, before + given, numbers)
        wrong = (numbers < 0) | (numbers >= count)
        if target == "v":
            rows.require(np.bincount(loop[wrong], minlength=len(sizes)) == 0, f"not among the {count} vertices")
        return np.where(wrong, NONE, numbers)

    part = Part(_KINDS[keyword], vertices, resolve(0, "v"), sizes)
    if part.kind is not Kind.SURFACE:
        return part
    if statements["vn"].texts and references[2].any():
        part.normals = Indexed(statements["vn"].table(3, "a normal")[0][:, :3], resolve(2, "vn"))
    if textured and statements["vt"].texts and references[1].any():
        table = statements["vt"].table(1, "a texture vertex")[0]
        u, v = np.nan_to_num(np.pad(table, ((0, 0), (0, 1))))[:, :2].T
        part.uv = Indexed(np.column_stack([u, 1 - v]), resolve(1, "vt"))
    if statements["s"].texts:
        groups = {"off": FLAT, "0": FLAT, "": FLAT + 1}
        numbers = [groups.setdefault(text.strip().lower(), len(groups)) for text in ("", *statements["s"].texts)]
        part.smoothing = np.array(numbers)[np.searchsorted(statements["s"].lines, rows.lines)]
    return part


def _references(rows: Rows) -> tuple[Array, Array]:
    """The (vertex, texture vertex, normal) columns of words such as 7, 7/2 and 7//5, and the words in each row."""
    text = "\n".join(rows.texts) + "\n"
    for gap in ("/", " ", "\n") if "/" in text else ():
        text = text.replace(f"/{gap}", f"/0{gap}")
    codes, starts = characters(text), word_starts(text)
    sizes = np.diff(np.searchsorted(starts, np.flatnonzero(codes == ord("\n"))), prepend=0)
    word_of_slash = np.searchsorted(starts, np.flatnonzero(codes == ord("/")), "right") - 1
    widths = np.bincount(word_of_slash, minlength=len(starts)) + 1
    values = parse(text.replace("/", " "), widths.sum(), np.int64)
    if values is None or widths.max(initial=0) > 3:
        raise rows.culprit(lambda word: not _REFERENCE.fullmatch(word), "a reference to a vertex")
    first = np.cumsum(widths) - widths
    references = np.zeros((3, len(starts)), np.int64)
    for column in range(widths.max(initial=0)):
        references[column] = np.where(widths > column, values.take(first + column, mode="clip"), 0)
    return references, sizes
