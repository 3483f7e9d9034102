"""A drawing as PDF or as EPS. Both are painted with PDF's operators, which the EPS file defines for itself."""

import base64
import math
import zlib
from collections.abc import Iterator

import numpy as np

from phigs.workstation.hardcopy.encoding import Outlines, deflated, number, numbers
from phigs.workstation.hardcopy.page import INCH, Page
from raster.paths.drawing import Drawing
from raster.paths.trails import Pen
from traversal.values.arrays import Array

_POINTS = 72 / INCH  # in a millimeter
_SMALLEST_VIEW = 500  # device pixels along the picture's longer side, down to which a seam is wide enough
_OPERATORS = {
    "q": "gsave",
    "Q": "grestore",
    "cm": "6 array astore concat",
    "rg": "setrgbcolor",
    "RG": "setrgbcolor",
    "w": "setlinewidth",
    "J": "setlinecap",
    "j": "setlinejoin",
    "m": "moveto",
    "l": "lineto",
    "f": "fill",
    "S": "stroke",
    "W": "clip",
    "n": "newpath",
}


def _rgb(color: tuple[int, ...]) -> str:
    return numbers(*(level / 255 for level in color[:3]))


def _painting(drawing: Drawing, page: Page, image: bytes) -> Iterator[bytes]:
    """`image` paints the underlay on the unit square. The graphics state `/An` must have the opacity n / 255."""
    unit, (width, height) = page.pixel * _POINTS, drawing.size
    corner = page.left * _POINTS, (page.height - page.top) * _POINTS
    yield f"q {numbers(unit, 0, 0, -unit, *corner, decimals=8)} cm 1 j\n".encode()
    if drawing.background not in (None, (255, 255, 255)):  # white is the paper
        yield f"{_rgb(drawing.background or ())} rg 0 0 m {width} 0 l {width} {height} l 0 {height} l f\n".encode()
    if drawing.underlay is not None:
        left, top, width, height = drawing.underlay.box
        yield b"q %d 0 0 %d %d %d cm\n%s\nQ\n" % (width, -height, left, top + height, image)
    outlines, opacity, clipping = Outlines(drawing, b"x y m\n", b"x y l\n"), 255, False
    seam = max(max(drawing.size) / _SMALLEST_VIEW, 1.5)
    for path in drawing.paths:
        if clipping and path.pen is not Pen.SEAM:
            clipping = False
            yield b"Q\n"
        if path.color[3] != opacity:
            yield b"/A%d gs\n" % (opacity := path.color[3])
        if path.pen is Pen.RIM:
            clipping = True
            yield b"q\n%sW n\n" % outlines.of(path)
        elif path.pen is Pen.FILL:
            yield b"%s rg\n%sf\n" % (_rgb(path.color).encode(), outlines.of(path))
        else:
            pen = f"{_rgb(path.color)} RG {number(path.width or seam)} w {int(path.pen is not Pen.BLUNT)} J"
            yield b"%s\n%sS\n" % (pen.encode(), outlines.of(path))
    yield b"Q\n"


def _prediction(pixels: Array) -> str:
    return f"<< /Predictor 15 /Colors {3 if pixels.ndim == 3 else 1} /Columns {pixels.shape[1]} >>"


def _stream(entries: str, data: bytes) -> bytes:
    return b"<< %s/Filter /FlateDecode /Length %d >>\nstream\n%s\nendstream" % (entries.encode(), len(data), data)


def _image(pixels: Array, more: str = "") -> bytes:
    size, space = "/Height {} /Width {}".format(*pixels.shape), "RGB" if pixels.ndim == 3 else "Gray"
    kind = f"/Type /XObject /Subtype /Image {size} /ColorSpace /Device{space} /BitsPerComponent 8"
    return _stream(f"{kind} /DecodeParms {_prediction(pixels)} {more}", deflated(pixels))


def pdf(drawing: Drawing, page: Page) -> Iterator[bytes]:
    images = []
    if drawing.underlay is not None:
        pixels = drawing.underlay.pixels
        masks = [_image(pixels[..., 3])] if pixels.shape[2] == 4 else []
        images = [_image(pixels[..., :3], "/SMask 6 0 R " if masks else ""), *masks]
    opacities = sorted({path.color[3] for path in drawing.paths})
    states = " ".join(f"/A{level} << /ca {number(level / 255)} /CA {number(level / 255)} >>" for level in opacities)
    resources = f"/ExtGState << {states} >>" + (" /XObject << /Underlay 5 0 R >>" if images else "")
    box = numbers(0, 0, page.width * _POINTS, page.height * _POINTS)
    objects = [
        b"<< /Type /Catalog /Pages 2 0 R >>",
        b"<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
        f"<< /Type /Page /Parent 2 0 R /MediaBox [{box}] /Resources << {resources} >> /Contents 4 0 R >>".encode(),
        _stream("", zlib.compress(b"".join(_painting(drawing, page, b"/Underlay Do")), 4)),
        *images,
    ]
    parts = [b"%PDF-1.4\n%\xe2\xe3\xcf\xd3\n", *(b"%d 0 obj\n%s\nendobj\n" % each for each in enumerate(objects, 1))]
    *offsets, end = np.cumsum([len(part) for part in parts]).tolist()
    yield from parts
    yield b"xref\n0 %d\n0000000000 65535 f \n" % len(parts) + b"".join(b"%010d 00000 n \n" % each for each in offsets)
    yield b"trailer\n<< /Size %d /Root 1 0 R >>\nstartxref\n%d\n%%%%EOF\n" % (len(parts), end)


def _inline_image(pixels: Array) -> bytes:
    """PostScript cannot blend, so an image with alpha is laid over white, and masked where it shows nothing."""
    (height, width, channels), kind = pixels.shape, "/ImageType 1"
    if channels == 4:
        alpha = pixels[..., 3:].astype(np.uint16)
        mixed = ((pixels[..., :3] * alpha + 127) // 255 + 255 - alpha).astype(np.uint8)
        mixed[(mixed == 255).all(axis=2) & (alpha[..., 0] > 0), 2] = 254
        pixels, kind = mixed, "/ImageType 4 /MaskColor [255 255 255]"
    program = (
        "{ /DeviceRGB setcolorspace /text currentfile /ASCII85Decode filter def\n"
        f"<< {kind} /Width {width} /Height {height} /BitsPerComponent 8 /Decode [0 1 0 1 0 1]\n"
        f"/ImageMatrix [{width} 0 0 {-height} 0 {height}] /DataSource text {_prediction(pixels)} /FlateDecode filter\n"
        ">> image text flushfile } exec\n "
    )
    # A line that began with a percent sign could be taken for one of the file's comments.
    return program.encode() + base64.a85encode(deflated(pixels), wrapcol=78).replace(b"\n", b"\n ") + b"~>"


def eps(drawing: Drawing, page: Page) -> Iterator[bytes]:
    """The drawing must have no translucent path."""
    width, height = page.width * _POINTS, page.height * _POINTS
    yield (
        f"%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 {math.ceil(width - 1e-6)} {math.ceil(height - 1e-6)}\n"
        f"%%HiResBoundingBox: {numbers(0, 0, width, height)}\n%%Creator: phigs\n"
        f"%%LanguageLevel: {2 if drawing.underlay is None else 3}\n%%EndComments\nsave 20 dict begin\n"
    ).encode()
    yield "".join(f"/{name} {{ {meaning} }} bind def\n" for name, meaning in _OPERATORS.items()).encode()
    yield from _painting(drawing, page, b"" if drawing.underlay is None else _inline_image(drawing.underlay.pixels))
    yield b"end restore showpage\n%%EOF\n"
