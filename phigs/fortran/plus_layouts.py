"""The arguments and data records that stand for each data type of PHIGS PLUS."""

from typing import Annotated, Any

import numpy as np

from phigs.fortran import constants as c
from phigs.fortran.arguments import DataRecord, Integers, Reals, first
from phigs.fortran.errors import error
from phigs.fortran.layouts import bounds, points
from phigs.fortran.passing import fitting, given, returned
from phigs.fortran.records import pack, unpack
from phigs.standard import datatypes as t
from phigs.standard import enumerations as e
from phigs.standard.records import Record, Writer, lines

ElementColor = Annotated[t.GeneralColor, "with the number of components before the index"]

_COLOR_TYPES = e.options_of(e.ColorType)


@given(t.GeneralColor)
def _color(ctype: e.ColorType, coli: int, ncc: int, colr: Reals) -> t.GeneralColor:
    is_direct = isinstance(ctype, str) and ctype != "index"
    return t.GeneralColor(ctype, tuple(first(ncc, colr)) if is_direct else coli)


@given(ElementColor)
def _element_color(ctype: e.ColorType, ncc: int, coli: int, colr: Reals) -> t.GeneralColor:
    return _color(ctype, coli, ncc, colr)


@returned(t.GeneralColor)
def _fitted_color(color: t.GeneralColor) -> tuple[e.ColorType, int, t.Components]:
    return (color.model, color.value, ()) if color.model == "index" else (color.model, 0, color.value)


def _color_after(count: int, record: Record) -> t.GeneralColor:
    """The color of a data record. Its type is the first integer, and its index or number of components the last."""
    if len(record.integers) < 2 or len(record.reals) < count:
        raise error(2003)
    ctype, ncc, *_ = record.integers
    return _color(_COLOR_TYPES.option(ctype), record.integers[-1], ncc, record.reals[count:])


@given(t.LightSource)
def _light(lstyp: e.LightType, data: bytes) -> t.LightSource:
    """The reals of the data record are the fields that the type has, and then the color's components."""
    blank = t.LightSource(lstyp)
    if lstyp not in t.LIGHT_FIELDS:
        return blank
    record, sizes = unpack(data), {name: np.size(getattr(blank, name)) for name in t.LIGHT_FIELDS[lstyp]}
    color, reals = _color_after(sum(sizes.values()), record), iter(record.reals)
    fields: dict[str, Any] = {name: np.fromiter(reals, float, size).squeeze().tolist() for name, size in sizes.items()}
    return t.LightSource(lstyp, color, **fields)


@returned(t.LightSource)
def _light_record(light: t.LightSource, mldr: int) -> tuple[e.LightType, int, DataRecord]:
    writer = Writer()
    for name in t.LIGHT_FIELDS[light.type]:
        writer.put(reals=getattr(light, name))
    writer.value(t.GeneralColor, light.color)
    return light.type, *fitting(mldr, lines(pack(writer.record)), e.options_of(e.LightType).number(light.type))


@given(t.ReflectanceProperties)
def _properties(rptype: c.PropertiesType, data: bytes) -> t.ReflectanceProperties:
    record = unpack(data)
    color = _color_after(4, record)
    ambient, diffuse, specular, exponent = record.reals[:4]
    return t.ReflectanceProperties(ambient, diffuse, specular, color, exponent)


def _colors(ctype: str | int, count: int, indexes: Integers, ncc: int, components: Reals) -> t.Colors:
    if ctype == "index":
        return t.Colors(ctype, np.array(first(count, indexes), int))
    return t.Colors(ctype, np.array(first(count * ncc, components)).reshape(count, ncc))


# fmt: off
def fill_area_set_with_data(
    fflag: c.FacetFlag, eflag: c.EdgeFlag, vflag: c.VertexFlag, ctype: e.ColorType, ncc: int,
    fcoli: int, fcolr: Reals, fn: t.Vector3, fdlen: int, fdata: Reals,
    npl: int, ixa: Integers, edata: Integers, pxa: Reals, pya: Reals, pza: Reals,
    vcoli: Integers, vcolr: Reals, vnxa: Reals, vnya: Reals, vnza: Reals, vdlen: int, vdata: Reals,
) -> tuple[t.FacetData, list[int], t.EdgeFlags, t.VertexData]:
    *_, count = at = bounds(npl, ixa, 2005, least=1)
    facet = t.FacetData(
        _colors(ctype, 1, [fcoli], ncc, fcolr) if "color" in fflag else None,
        np.array([fn]) if "normal" in fflag else None,
    )
    vertices = t.VertexData(
        points(count, pxa, pya, pza),
        _colors(ctype, count, vcoli, ncc, vcolr) if "color" in vflag else None,
        points(count, vnxa, vnya, vnza) if "normal" in vflag else None,
    )
    return facet, np.diff(at).tolist(), np.array(first(count, edata), bool) if eflag else None, vertices
# fmt: on
