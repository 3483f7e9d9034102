"""Wavefront OBJ.

Statements are sorted by keyword and each kind is parsed in bulk. Their line numbers then tell which group and
material each face came under.
"""

import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from phigs.models.colors import unit_colors
from phigs.models.model_tree import FLAT, NONE, Indexed, Node, Part
from phigs.models.normals import with_normals
from phigs.models.readers.mtl import read_materials
from phigs.models.readers.rows import COMMENT, Rows, characters, parse, word_starts, words_by_line
from phigs.models.readers.source import Source
from raster.style import WHITE
from traversal.geometry.shape import Kind
from traversal.values.arrays import Array

_KINDS = {"f": Kind.SURFACE, "l": Kind.LINE, "p": Kind.MARKER}
_NUMERIC = {"v": "v", "vt": "vt", "vn": "vn", "f": "f", "fo": "f", "l": "l", "p": "p"}  # "fo" is an older spelling
_FREE_FORM = {"curv", "curv2", "surf"}
_UNDERSTOOD = {*_NUMERIC, *_FREE_FORM, "o", "g", "s", "usemtl", "mtllib"}
# These only serve free-form geometry, or tune a renderer that we are not.
_HARMLESS = {"vp", "cstype", "deg", "bmat", "step", "parm", "trim", "hole", "scrv", "sp", "end", "con", "mg", "ctech"}
_HARMLESS |= {"stech", "bevel", "c_interp", "d_interp", "lod", "shadow_obj", "trace_obj"}
_CONTINUED = re.compile(r"^[ \t]*[vflp][nto]?\s(?:.*\\[ \t]*\n)+.*", re.MULTILINE | re.IGNORECASE)
_REFERENCE = re.compile(r"[-+]?[0-9]+(/([-+]?[0-9]+)?){0,2}")

Statements = defaultdict[str, Rows]


def read(source: Source) -> Node:
    statements = _statements(source.text())
    if _FREE_FORM & statements.keys():
        source.note("free-form curves and surfaces were dropped")
    source.note("the unknown statement {} was ignored", sorted(statements.keys() - _UNDERSTOOD - _HARMLESS))
    vertices, colors, colored = _vertices(statements["v"])
    root = Node(source.path.stem)
    if not any(statements[keyword].text for keyword in _KINDS):
        root.parts.append(Part.points(vertices, colors=colors))
        return root

    materials = read_materials(source, statements["mtllib"].texts(), statements["usemtl"].texts())
    lines, scopes = zip(*_scopes(statements), strict=True)
    numbered = {scope: number for number, scope in enumerate(dict.fromkeys(scopes))}
    distinct, scope_numbers = list(numbered), np.array([numbered[scope] for scope in scopes])
    nodes: dict[tuple[str, ...], Node] = {(): root}
    textured = any(material.texture or material.emission_texture for material in materials.values())
    for keyword in _KINDS:
        if not statements[keyword].text:
            continue
        whole, kept = _part(source, statements, keyword, vertices, textured).sound(source.note)
        whole.colors = colors
        whole = with_normals(whole, source.crease_angle)  # before splitting, so that groups join smoothly
        for number, part in whole.split(scope_numbers[np.searchsorted(lines, statements[keyword].lines)[kept] - 1]):
            names, material = distinct[number]
            part.material = materials.get(material)
            if colored is not None and not colored[part.corners].any():
                part.colors = None
            if part.material and part.colors is not None:  # writers leave a gray material under vertex colors
                part.material = part.material._replace(color=WHITE)
            for depth, name in enumerate(names):
                if names[: depth + 1] not in nodes:
                    nodes[names[: depth + 1]] = Node(name)
                    nodes[names[:depth]].children.append(nodes[names[: depth + 1]])
            nodes[names].parts.append(part)
    return root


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


def _scopes(statements: Statements) -> Iterator[tuple[int, tuple[tuple[str, ...], str]]]:
    """Each line from which another (object and group, material) holds."""
    now = {"o": "", "g": "", "usemtl": ""}
    changes = [
        (line, key, name)
        for key in now
        for line, name in zip(statements[key].lines.tolist(), statements[key].texts(), strict=True)
    ]
    for line, key, name in [(0, "o", ""), *sorted(changes)]:
        now[key] = name
        if key == "o":
            now["g"] = ""
        yield line, (tuple(dict.fromkeys(filter(None, (now["o"], now["g"])))), now["usemtl"])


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
