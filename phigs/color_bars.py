"""A legend for a data mapping, made of ordinary elements."""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from phigs import elements as el
from traversal.tables.data_mappings import DataMapping
from traversal.values import fields
from traversal.values.arrays import Array
from traversal.values.color import ColorLike
from traversal.values.fields import checked

_MOST_STEPS, _MOST_BANDS = 7, 12  # between round ticks; with a tick at every boundary
# In text heights:
_MARGIN, _THICKNESS, _TICK, _GAP, _DIGIT = 1.8, 1.4, 0.4, 0.5, 0.95


class _Layout(NamedTuple):
    """Where a bar lies. Distances along it run from its low end, and across it from the picture's edge inward."""

    origin: Array
    along: Array
    across: Array
    label_alignment: tuple[str, str]

    def at(self, along: float, across: float) -> Array:
        point: Array = self.origin + along * self.along + across * self.across
        return point


def color_bar(
    mapping: DataMapping,
    title: str = "",
    anchor: str = "right",
    ticks: Iterable[float] | Mapping[float, str] | None = None,
    color: ColorLike | None = None,
    length: float = 0.6,
    text_height: float = 0.02,
) -> list[el.Element]:
    """The elements of a color bar with labeled ticks, flat on the picture. Give them a structure of their own.

    Whatever follows them in a structure is flat on the picture too. `open_scene([surface, bar])` keeps them apart.

    `anchor` is as for `SetOverlay`: the bar lies level at the "top" or "bottom", and upright elsewhere. `ticks` are
    values, or values with their labels; by default they are round numbers, or the boundaries of a few bands. `color`
    is that of the text and lines, which otherwise inherit theirs. `length` and `text_height` are shares of the
    picture's shorter side. Colors for data below and above the limits show as points at the ends.

    >>> bar = color_bar(DataMapping("viridis", (0, 40)), "Depth, m")
    >>> [element.text for element in bar if isinstance(element, el.Text)]
    ['0', '10', '20', '30', '40', 'Depth, m']
    """
    low, high = checked("mapping", fields.instance_of(DataMapping), mapping).limits
    overlay, title = el.SetOverlay(anchor), checked("title", fields.text, title)
    length, unit = checked("length", fields.positive, length), checked("text_height", fields.positive, text_height)
    place, thickness = _layout(overlay.anchor, length, unit), _THICKNESS * unit
    bar = [overlay, *_plain_attributes(color, unit), el.SetDataMappingRepresentation(1, mapping)]
    bar.append(el.SetDataMappingIndex(1))

    corners = [place.at(0, 0), place.at(0, thickness), place.at(length, thickness), place.at(length, 0)]
    bar.append(el.Polygon(corners, data=[low, low, high, high]))
    lines = [[*corners, corners[0]]]
    for shown, end, beyond in ((mapping.below, 0, -1), (mapping.above, length, 1)):
        if shown is not None:
            lines.append(
                [place.at(end, 0), place.at(end + beyond * thickness, thickness / 2), place.at(end, thickness)]
            )
            bar.append(el.Polygon(lines[-1], data=beyond * math.inf))

    bar.append(el.SetTextAlignment(*place.label_alignment))
    labels, free = _labels(mapping, ticks), -math.inf
    room = unit * (1 + _DIGIT * max(map(len, labels.values()), default=0) if place.along[0] else 1.3)
    for value, label in sorted(labels.items()):
        along = (value - low) / (high - low) * length
        lines.append([place.at(along, thickness), place.at(along, thickness + _TICK * unit)])
        if along >= free or ticks is not None:  # of the usual ticks, those that are crowded go without
            bar.append(el.Text(place.at(along, thickness + (_TICK + _GAP) * unit), label))
            free = along + room
    bar.append(el.PolylineSet(lines))
    if title and place.along[0]:
        bar.append(el.Text(place.at(length / 2, thickness + (_TICK + 3 * _GAP + 1) * unit), title))
    elif title:
        end = length + thickness * (mapping.above is not None) + 2.5 * _GAP * unit
        bar += [el.SetTextAlignment(place.label_alignment[0], "base"), el.Text(place.at(end, 0), title)]
    return bar


def _layout(anchor: str, length: float, unit: float) -> _Layout:
    margin, x, y = _MARGIN * unit, np.array([1.0, 0.0]), np.array([0.0, 1.0])
    if anchor == "bottom":
        return _Layout(np.array([-length / 2, margin]), x, y, ("center", "base"))
    if anchor == "top":
        return _Layout(np.array([-length / 2, -margin]), x, -y, ("center", "cap"))
    ends = margin + _THICKNESS * unit  # with room for a point
    start = ends if "lower" in anchor else -length - ends - 2.5 * unit if "upper" in anchor else -length / 2
    if "right" in anchor:
        return _Layout(np.array([-margin, start]), y, -x, ("right", "half"))
    return _Layout(np.array([margin, start]), y, x, ("left", "half"))


def _plain_attributes(color: ColorLike | None, text_height: float) -> list[el.Element]:
    """Undo whatever the scene has set that would change the bar's colors or shape."""
    return [
        *([] if color is None else [el.SetLineColor(color), el.SetTextColor(color)]),
        el.SetAspectSource("all", "individual"),
        el.SetFaceDistinguishing(False),
        el.SetInteriorStyle("solid"),
        el.SetEdgeFlag(False),
        el.SetColorSelector("vertex"),
        el.SetSurfaceProperties(),
        el.SetEmission("black"),
        el.SetLineType("solid"),
        el.SetLineWidth(1),
        el.SetCharacterHeight(text_height),
        el.SetCharacterUpVector((0, 1)),
        el.SetTextPath("right"),
    ]


def _labels(mapping: DataMapping, ticks: Iterable[float] | Mapping[float, str] | None) -> dict[float, str]:
    """The text for each tick that lies within the limits."""
    low, high = mapping.limits
    numbers = fields.tuple_of(fields.number)
    if ticks is None:
        values, digits = _usual_ticks(mapping), 3 - math.floor(math.log10(high - low))
        texts = _numerals([round(value, digits) for value in values])
    elif isinstance(ticks, Mapping):
        values = checked("ticks", numbers, list(ticks))
        texts = [checked("a label", fields.text, text) for text in ticks.values()]
    else:
        values = checked("ticks", numbers, ticks)
        texts = _numerals(list(values))
    slack = 1e-9 * (high - low)
    return {value: text for value, text in zip(values, texts, strict=True) if low - slack <= value <= high + slack}


def _usual_ticks(mapping: DataMapping) -> tuple[float, ...]:
    (low, high), bands = mapping.limits, mapping.bands
    if isinstance(bands, tuple) and len(bands) < _MOST_BANDS:
        return low, *bands, high
    if isinstance(bands, int) and bands <= _MOST_BANDS:
        return tuple(np.linspace(low, high, bands + 1).tolist())
    least = (high - low) / _MOST_STEPS
    decade = 10.0 ** math.floor(math.log10(least))
    step = next(decade * factor for factor in (1, 2, 5, 10) if decade * factor >= least)
    return tuple(k * step for k in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1))


def _numerals(values: list[float]) -> list[str]:
    """All written out, or all with exponents if that is much shorter."""
    exact = [float(f"{value:.15g}") + 0.0 for value in values]  # without rounding error, or a negative zero
    plain = [np.format_float_positional(value, trim="-") for value in exact]
    powers = [np.format_float_scientific(value, trim="-", exp_digits=1).replace("+", "") for value in exact]
    if max(map(len, plain), default=0) <= max(map(len, powers), default=0) + 2:
        return plain
    return [text if value else "0" for text, value in zip(powers, exact, strict=True)]
