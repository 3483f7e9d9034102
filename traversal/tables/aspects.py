"""The values that line types, marker types, fonts and other aspects can take."""

from typing import Annotated

from traversal.values import fields

LINE_TYPES = {1: "solid", 2: "dashed", 3: "dotted", 4: "dash-dotted"}
MARKER_TYPES = {1: "dot", 2: "plus", 3: "asterisk", 4: "circle", 5: "cross", -1: "disc", -2: "square"}
FONTS = {
    1: "mono",
    2: "serif",
    -1: "sans",
    -2: "sans-bold",
    -3: "serif-bold",
    -4: "italic",
    -5: "script",
    -6: "gothic",
}
LineType = Annotated[str | int, fields.numbered(LINE_TYPES)]
MarkerType = Annotated[str | int, fields.numbered(MARKER_TYPES)]
Font = Annotated[str | int, fields.numbered(FONTS)]
TextPrecision = Annotated[str, fields.one_of("string", "character", "stroke")]
InteriorStyle = Annotated[str, fields.one_of("hollow", "solid", "pattern", "hatch", "empty")]
HiddenSurface = Annotated[str | int, fields.numbered({0: "none", 1: "z-buffer", 2: "hidden-line"})]
