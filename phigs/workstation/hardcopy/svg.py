"""A drawing as SVG. One user unit is one of the frame's pixels."""

import base64
import html
import itertools
import re
import zlib
from collections.abc import Iterable, Iterator, Sequence

from phigs.workstation.hardcopy.encoding import Outlines, number, numbers, png
from phigs.workstation.hardcopy.groups import Group
from phigs.workstation.hardcopy.page import Page
from raster.paths.drawing import Drawing
from raster.paths.trails import Path, Pen

_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_SPACES = str.maketrans({"\t": "&#9;", "\n": "&#10;", "\r": "&#13;"})  # an attribute would turn these into blanks
_NAMESPACES = (
    'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
    ' xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape"'
)
_LAYERS = {Pen.RIM: "rim", Pen.SEAM: "seams", Pen.FILL: "faces", Pen.ROUND: "lines", Pen.BLUNT: "lines"}
_STROKING = 'fill="none" stroke-linecap="round" stroke-linejoin="round"'
_INHERITED = {"seams": f'{_STROKING} stroke-width="2"', "faces": 'stroke="none"', "lines": _STROKING}


def svg(drawing: Drawing, page: Page, nests: Sequence[Sequence[Group]]) -> Iterator[bytes]:
    yield _opening(drawing, page).encode()
    if drawing.underlay is not None:
        box = 'x="{}" y="{}" width="{}" height="{}"'.format(*drawing.underlay.box)
        yield f'<image {box} preserveAspectRatio="none" xlink:href="data:image/png;base64,'.encode()
        yield base64.b64encode(png(drawing.underlay.pixels)) + b'"/>\n'
    outlines = Outlines(drawing, b"Mx y", b" x y")
    inherited = dict(_INHERITED)
    for layer, paths in itertools.groupby(drawing.paths, lambda path: _LAYERS[path.pen]):
        if layer == "rim":
            data = outlines.of(next(paths))
            name = f"rim-{zlib.crc32(data):08x}"  # so that several drawings can stand in one web page
            inherited["seams"] += f' clip-path="url(#{name})"'
            yield b'<clipPath id="%s"><path d="%s"/></clipPath>\n' % (name.encode(), data)
            continue
        yield f'<g class="{layer}" {inherited[layer]}>\n'.encode()
        yield from _nested(paths, nests, outlines)
        yield b"</g>\n"
    yield b"</svg>\n"


def _opening(drawing: Drawing, page: Page) -> str:
    width, height = (f"{number(side)}mm" for side in page[:2]) if page.chosen else drawing.size
    box = numbers(*(length / page.pixel for length in (-page.left, -page.top, page.width, page.height)))
    root = f'<svg {_NAMESPACES} width="{width}" height="{height}" viewBox="{box}"'
    if drawing.background is None:
        root += ">"
    elif drawing.background == (255, 255, 255):  # paper needs no rectangle, which a plotter would trace
        root += ' style="background-color:#fff">'
    else:
        size = 'width="{}" height="{}"'.format(*drawing.size)
        root += f'>\n<rect class="background" {size} fill="#{bytes(drawing.background).hex()}"/>'
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{root}\n'


def _nested(paths: Iterable[Path], nests: Sequence[Sequence[Group]], outlines: Outlines) -> Iterator[bytes]:
    opened: Sequence[Group] = ()
    for path in paths:
        wanted = () if path.pen is Pen.SEAM else nests[path.group]
        if wanted is not opened:
            kept = sum(one == other for one, other in zip(opened, wanted, strict=False))
            yield b"</g>\n" * (len(opened) - kept) + "".join(map(_group, wanted[kept:])).encode()
            opened = wanted
        data = outlines.of(path)
        if path.pen is Pen.FILL:
            data = data.replace(b"M", b"ZM")[1:] + b"Z"
        yield b'<path %s d="%s"/>\n' % (_paint(path).encode(), data)
    yield b"</g>\n" * len(opened)


def _group(group: Group) -> str:
    name = html.escape(_NOT_XML.sub("\ufffd", str(group.structure))).translate(_SPACES)
    instance = "" if group.instance is None else f' data-instance="{group.instance}"'
    return f'<g data-structure="{name}"{instance} inkscape:label="{name}"><title>{name}</title>\n'


def _paint(path: Path) -> str:
    kind = "fill" if path.pen is Pen.FILL else "stroke"
    paint = f'{kind}="#{bytes(path.color[:3]).hex()}"'
    if path.color[3] < 255:
        paint += f' {kind}-opacity="{number(path.color[3] / 255, 3)}"'
    if path.pen is Pen.SEAM:
        return f'{paint} vector-effect="non-scaling-stroke"'
    if path.width:
        paint += f' stroke-width="{number(path.width)}"'
    return f'{paint} stroke-linecap="butt"' if path.pen is Pen.BLUNT else paint
