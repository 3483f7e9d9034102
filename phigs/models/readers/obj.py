"""Wavefront OBJ.

Statements are sorted by keyword and each kind is parsed in bulk. Their line numbers then tell which group and
material each face came under.
"""

import re
from collections import defaultdict

import numpy as np

from phigs.elements import NurbsCurve
from phigs.models.colors import unit_colors
from phigs.models.model_tree import FLAT, NONE, Curved, Indexed, Material, Node, Part
from phigs.models.normals import with_normals
from phigs.models.readers import obj_free_form
from phigs.models.readers.mtl import read_materials
from phigs.models.readers.rows import COMMENT, Rows, characters, parse, word_starts, words_by_line
from phigs.models.readers.source import Source
from raster.style import WHITE
from traversal.geometry.shape import Kind
from traversal.values.arrays import Array

_KINDS = {"f": Kind.SURFACE, "l": Kind.LINE, "p": Kind.MARKER}
_NUMERIC = {"v": "v", "vt": "vt", "vn": "vn", "f": "f", "fo": "f", "l": "l", "p": "p"}  # "fo" is an older spelling
_UNDERSTOOD = {*_NUMERIC, *obj_free_form.KEYWORDS, "vp", "o", "g", "s", "usemtl", "mtllib"}
# These only guide a tessellation, or tune a renderer that we are not.
_HARMLESS = {"bmat", "step", "scrv", "sp", "con", "mg", "ctech", "stech"}
_HARMLESS |= {"bevel", "c_interp", "d_interp", "lod", "shadow_obj", "trace_obj"}
# A backslash continues only a line of numbers. At the end of a comment or a name, it is part of a Windows path.
_CONTINUED = re.compile(r"(?im)^[ \t]*(?:[vflp][ntpo]?|curv2?|surf|parm|trim|hole)\s(?:.*\\[ \t]*\n)+.*")
_REFERENCE = re.compile(r"[-+]?[0-9]+(/([-+]?[0-9]+)?){0,2}")

Statements = defaultdict[str, Rows]


def read(source: Source) -> Node:
    statements = _statements(source.text())
    source.note("the unknown statement {} was ignored", sorted(statements.keys() - _UNDERSTOOD - _HARMLESS))
    vertices, colors, colored = _vertices(statements["v"])
    free_form = any(statements[keyword].text for keyword in obj_free_form.BODIES)
    if not (free_form or any(statements[keyword].text for keyword in _KINDS)):
        return Node(source.path.stem, [Part.points(vertices, colors=colors)])

    scopes = _Scopes(source, statements)
    textured = any(material.texture or material.emission_texture for material in scopes.materials.values())
    for keyword in _KINDS:
        if not statements[keyword].text:
            continue
        whole, kept = _part(source, statements, keyword, vertices, textured).sound(source.note)
        whole.colors = colors
        whole = with_normals(whole, source.crease_angle)  # before splitting, so that groups join smoothly
        for scope, part in whole.split(scopes.at(statements[keyword].lines[kept])):
            node, part.material = scopes.open(scope)
            if colored is not None and not colored[part.corners].any():
                part.colors = None
            if part.material and part.colors is not None:  # writers leave a gray material under vertex colors
                part.material = part.material._replace(color=WHITE)
            node.parts.append(part)
    for line, element in obj_free_form.read_free_forms(source, statements) if free_form else ():
        node, material = scopes.open(int(scopes.at(line)))
        node.curved.append(Curved(Kind.LINE if isinstance(element, NurbsCurve) else Kind.SURFACE, element, material))
    return scopes.nodes[()]


class _Scopes:
    """The object, group and material that each line comes under. Each combination of them has a number."""

    def __init__(self, source: Source, statements: Statements) -> None:
        self.materials = read_materials(source, statements["mtllib"].texts(), statements["usemtl"].texts())
        self.nodes: dict[tuple[str, ...], Node] = {(): Node(source.path.stem)}
        now = {"o": "", "g": "", "usemtl": ""}
        changes = [(0, "o", ""), *sorted((line, key, name) for key in now for line, name in statements[key].numbered())]
        numbered: dict[tuple[tuple[str, ...], str], int] = {}
        numbers = []
        for _, key, name in changes:
            now |= {key: name, "g": ""} if key == "o" else {key: name}
            names = tuple(dict.fromkeys(filter(None, (now["o"], now["g"]))))
            numbers.append(numbered.setdefault((names, now["usemtl"]), len(numbered)))
        self._lines, self._numbers = np.array([line for line, _, _ in changes]), np.array(numbers)
        self._scopes = list(numbered)

    def at(self, lines: Array | int) -> Array:
        return np.asarray(self._numbers[np.searchsorted(self._lines, lines) - 1])

    def open(self, number: int) -> tuple[Node, Material | None]:
        """A scope's node, which is made when something first goes into it, and its material."""
        names, material = self._scopes[number]
        for depth, name in enumerate(names):
            if names[: depth + 1] not in self.nodes:
                self.nodes[names[: depth + 1]] = Node(name)
                self.nodes[names[:depth]].children.append(self.nodes[names[: depth + 1]])
        return self.nodes[names], self.materials.get(material)


def _statements(text: str) -> Statements:
    """What follows each keyword, in any letter case. Lines of numbers come by the million, so arrays sort them."""
    if "\\" in text:
        text = _CONTINUED.sub(lambda match: re.sub(r"\\\s*", " ", match[0]) + "\n" * match[0].count("\n"), text)
    codes = np.frombuffer(bytearray(f"{text}\n\n\n", "utf-8"), np.uint8)
    ends = np.flatnonzero(codes == ord("\n")) + 1
    lengths = np.diff(ends, prepend=0)
    firsts = (ends - lengths)[:-2]
    if ((codes[firsts] <= ord(" ")) & (lengths[:-2] > 1)).any():  # some line is indented
        starts = np.append(word_starts(codes), len(codes))
        firsts = np.minimum(starts[np.searchsorted(starts, firsts)], ends[:-2] - 1)
    # A keyword of one or two letters as a number: its letters in lower case, and zero for the space after them.
    a, b, c = (np.where(code > ord(" "), code | 0x20, 0).astype(np.int32) for code in codes[firsts + np.c_[:3]])
    keys = a | b << 8 | (c * (b > 0)) << 16

    statements: Statements = defaultdict(lambda: Rows.of([]))
    kinds = np.full(len(ends), "", "U2")
    for keyword, kind in _NUMERIC.items():
        lines = np.flatnonzero(keys == int.from_bytes(keyword.encode(), "little"))
        codes[firsts[lines] + np.c_[: len(keyword)]], kinds[lines] = ord(" "), kind
    for kind in dict.fromkeys(_NUMERIC.values()):
        if (chosen := kinds == kind).any():
            rest = codes[np.repeat(chosen, lengths)].tobytes().decode()
            statements[kind] = Rows(COMMENT.sub("", rest) if "#" in rest else rest, np.flatnonzero(chosen) + 1)

    others = defaultdict(list)  # in a name, "#" is a character like any other
    for line in np.flatnonzero((kinds[:-2] == "") & (a != 0) & (a != ord("#"))).tolist():
        if words := codes[firsts[line] : ends[line]].tobytes().strip().split(maxsplit=1):
            others[words[0].decode().lower()].append((line + 1, b"".join(words[1:]).decode()))
    statements.update({keyword: Rows.of(numbered) for keyword, numbered in others.items()})
    return statements


def _vertices(rows: Rows) -> tuple[Array, Array | None, Array | None]:
    """Positions, the colors that many programs write after them, and which vertices have those."""
    table, sizes = rows.table(3, "a vertex")
    if not (sizes >= 6).any():
        return table[:, :3], None, None
    return table[:, :3], np.where(sizes[:, None] >= 6, unit_colors(table[:, 3:6]), 1.0), sizes >= 6


def _part(source: Source, statements: Statements, keyword: str, vertices: Array, textured: bool) -> Part:
    rows = statements[keyword]
    references, sizes = _references(rows)

    def resolve(column: int, target: str) -> Array:
        """References count from 1, or back from the statement that makes them. 0 stands for none."""
        given, count = references[column], len(statements[target].lines)
        numbers: Array = given - 1
        if (given < 0).any():
            before = np.repeat(np.searchsorted(statements[target].lines, rows.lines), sizes)
            numbers = np.where(given < 0, before + given, numbers)
        wrong = (numbers < 0) | (numbers >= count)
        if not wrong.any():
            return numbers
        if target == "v":
            loops = np.repeat(np.arange(len(sizes)), sizes)[wrong]
            rows.require(np.bincount(loops, minlength=len(sizes)) == 0, f"not among the {count} vertices")
        if given[wrong].any():
            source.note("references to a {} that is not there were ignored", [target])
        return np.where(wrong, NONE, numbers)

    part = Part(_KINDS[keyword], vertices, resolve(0, "v"), sizes)
    if part.kind is not Kind.SURFACE:
        return part
    if statements["vn"].text and references[2].any():
        part.normals = Indexed(statements["vn"].table(3, "a normal")[0][:, :3], resolve(2, "vn"))
    if textured and statements["vt"].text and references[1].any():
        table = statements["vt"].table(1, "a texture vertex")[0]
        part.uv = Indexed(np.pad(table, ((0, 0), (0, 1)))[:, :2], resolve(1, "vt"))
    if statements["s"].text:
        groups = {"off": FLAT, "0": FLAT, "": FLAT + 1}
        names = (COMMENT.sub("", text).strip().lower() for text in ("", *statements["s"].texts()))
        numbers = [groups.setdefault(name, len(groups)) for name in names]
        part.smoothing = np.array(numbers)[np.searchsorted(statements["s"].lines, rows.lines)]
    return part


def _references(rows: Rows) -> tuple[Array, Array]:
    """The (vertex, texture vertex, normal) columns of words such as 7, 7/2 and 7//5, and the words in each row."""
    text = rows.text
    for gap in ("/", " ", "\t", "\n") if "/" in text else ():
        text = text.replace(f"/{gap}", f"/0{gap}")
    codes = characters(text)
    starts = word_starts(codes)
    word_of_slash = np.searchsorted(starts, np.flatnonzero(codes == ord("/")), "right") - 1
    widths = np.bincount(word_of_slash, minlength=len(starts)) + 1
    values = parse(text.replace("/", " "), widths.sum(), np.int64)
    if values is None or widths.max(initial=0) > 3:
        raise rows.culprit(lambda word: not _REFERENCE.fullmatch(word), "a reference to a vertex")
    references, width = np.zeros((3, len(starts)), np.int64), widths.max(initial=1)
    if len(values) == width * len(starts):
        references[:width] = values.reshape(-1, width).T
    else:
        references.T[np.arange(3) < widths[:, None]] = values
    return references, words_by_line(codes, starts)
