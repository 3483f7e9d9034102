"""The arguments and data records that stand for the attributes and table entries of PHIGS PLUS."""

from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np

from phigs.fortran import constants as c
from phigs.fortran.arguments import DataRecord, Integers, Reals, first
from phigs.fortran.errors import error
from phigs.fortran.layouts import in_corner, subarray, table
from phigs.fortran.passing import fitting, given, returned
from phigs.fortran.records import pack, reading, unpack
from phigs.standard import datatypes as t
from phigs.standard import enumerations as e
from phigs.standard import plus_types as p
from phigs.standard.records import Reader, Record, Writer, flattened, lines

ElementColor = Annotated[p.GeneralColor, "with the number of components before the index"]

_COLOR_TYPES = e.options_of(e.ColorType)


@given(p.GeneralColor)
def _color(ctype: e.ColorType, coli: int, ncc: int, colr: Reals) -> p.GeneralColor:
    is_direct = isinstance(ctype, str) and ctype != "index"
    return p.GeneralColor(ctype, tuple(first(ncc, colr)) if is_direct else coli)


@given(ElementColor)
def _element_color(ctype: e.ColorType, ncc: int, coli: int, colr: Reals) -> p.GeneralColor:
    return _color(ctype, coli, ncc, colr)


@returned(p.GeneralColor)
def _fitted_color(color: p.GeneralColor) -> tuple[e.ColorType, int, t.Components]:
    return (color.model, color.value, ()) if color.model == "index" else (color.model, 0, color.value)


def _color_after(count: int, record: Record) -> p.GeneralColor:
    """The color of a data record. Its type is the first integer, and its index or number of components the last."""
    if len(record.integers) < 2 or len(record.reals) < count:
        raise error(2003)
    ctype, ncc, *_ = record.integers
    return _color(_COLOR_TYPES.option(ctype), record.integers[-1], ncc, record.reals[count:])


@given(p.LightSource)
def _light(lstyp: e.LightType, data: bytes) -> p.LightSource:
    """The reals of the data record are the fields that the type has, and then the color's components."""
    blank = p.LightSource(lstyp)
    if lstyp not in p.LIGHT_FIELDS:
        return blank
    record, sizes = unpack(data), {name: np.size(getattr(blank, name)) for name in p.LIGHT_FIELDS[lstyp]}
    color, reals = _color_after(sum(sizes.values()), record), iter(record.reals)
    fields: dict[str, Any] = {name: np.fromiter(reals, float, size).squeeze().tolist() for name, size in sizes.items()}
    return p.LightSource(lstyp, color, **fields)


@returned(p.LightSource)
def _light_record(light: p.LightSource, mldr: int) -> tuple[e.LightType, int, DataRecord]:
    writer = Writer()
    for name in p.LIGHT_FIELDS[light.type]:
        writer.put(reals=getattr(light, name))
    writer.value(p.GeneralColor, light.color)
    return light.type, *fitting(mldr, lines(pack(writer.record)), e.options_of(e.LightType).number(light.type))


@given(p.ReflectanceProperties)
def _properties(rptype: c.PropertiesType, data: bytes) -> p.ReflectanceProperties:
    record = unpack(data)
    color = _color_after(4, record)
    ambient, diffuse, specular, exponent = record.reals[:4]
    return p.ReflectanceProperties(ambient, diffuse, specular, color, exponent)


def _numbers(data: bytes, count: int) -> list[float]:
    """The first numbers of a data record, whether it holds them as integers or as reals. Those that it lacks are 0."""
    integers, reals, _ = unpack(data) if data else ([], [], [])
    return [*integers, *reals, *[0] * count][:count]


def _criteria(method: str | int, values: Sequence[float]) -> bytes:
    return pack(Record([*map(int, values)], [], []) if method == "constant" else Record([], [*values], []))


@given(p.CurveApproximation)
def _curve_criteria(acri: e.Approximation, data: bytes) -> p.CurveApproximation:
    return p.CurveApproximation(acri, *_numbers(data, 1))


@returned(p.CurveApproximation)
def curve_criteria_record(criteria: p.CurveApproximation) -> tuple[e.Approximation, bytes]:
    return criteria.method, _criteria(criteria.method, [criteria.value])


@given(p.SurfaceApproximation)
def _surface_criteria(acri: e.Approximation, data: bytes) -> p.SurfaceApproximation:
    """Only a count or a size is given for u and for v."""
    u, v = _numbers(data, 2)
    return p.SurfaceApproximation(acri, (u, v if str(acri).startswith(("constant", "size")) else u))


@returned(p.SurfaceApproximation)
def _surface_criteria_record(criteria: p.SurfaceApproximation) -> tuple[e.Approximation, bytes]:
    return criteria.method, _criteria(*criteria)


@given(p.SurfaceCharacteristics)
def _characteristics(psc: e.Characteristics, data: bytes) -> p.SurfaceCharacteristics:
    """The integers are the placement and the two counts. The reals are the origin, the direction and the levels."""
    if psc == "isoparametric":
        placement, u, v = map(int, _numbers(data, 3))
        return p.SurfaceCharacteristics(psc, "between-knots" if placement else "uniform", (u, v))
    if not str(psc).endswith("levels"):
        return p.SurfaceCharacteristics(psc)
    reals = unpack(data).reals
    if len(reals) < 6:
        raise error(2003)
    return p.SurfaceCharacteristics(psc, origin=reals[:3], direction=reals[3:6], levels=np.array(reals[6:]))


@returned(p.SurfaceCharacteristics)
def _characteristics_record(given: p.SurfaceCharacteristics) -> tuple[e.Characteristics, bytes]:
    return given.type, pack(Record([given.placement != "uniform", *given.counts], [], []))


@returned(p.ReflectanceProperties)
def _properties_record(properties: p.ReflectanceProperties) -> tuple[c.PropertiesType, bytes]:
    return "simple", pack(flattened([p.ReflectanceProperties], [properties]))


@given(p.DataMappingMethod)
def _data_mapping(dmm: e.DataMapping, data: bytes) -> p.DataMappingMethod:
    """The integers are the number of source selectors, the selectors, the data index, the color type, the number of
    components, the number of colors, and any color indexes. The reals are the ranges, and any color components."""
    if not str(dmm).startswith("single"):
        return p.DataMappingMethod(dmm)
    reader = Reader(unpack(data))
    with reading():
        selectors, index, ctype = reader.integers(reader.integer()), reader.integer(), reader.value(e.ColorType)
        ncc, count = reader.integers(2).tolist()
        ranges = reader.reals(2 if dmm == "single-uniform" else count - 1)
        colors = reader.integers(count) if ctype == "index" else reader.reals(count, ncc)
    return p.DataMappingMethod(dmm, selectors, index, ranges, p.Colors(ctype, colors))


@returned(p.DataMappingMethod)
def _data_mapping_record(mapping: p.DataMappingMethod) -> tuple[e.DataMapping, bytes]:
    writer = Writer()
    if mapping.colors is not None:
        model, values = mapping.colors
        writer.put([len(mapping.selectors), *mapping.selectors, mapping.data_index, _COLOR_TYPES.number(model)])
        writer.put([0 if model == "index" else values.shape[1], len(values)], mapping.ranges)
        writer.put(values) if model == "index" else writer.put(reals=values)
    return mapping.method, pack(writer.record)


@given(p.ColorMapping)
def _color_mapping(cmm: e.ColorMapping, data: bytes) -> p.ColorMapping:
    """The integers are the color model, the number of components, and the number of colors or the length of each list.
    The reals are the weights and the colors, or the lists."""
    if cmm not in ("pseudo", "pseudo-n"):
        return p.ColorMapping(cmm)
    reader = Reader(unpack(data))
    with reading():
        model, ncc = reader.value(e.ColorModel), reader.integer()
        if cmm == "pseudo":
            return p.ColorMapping(cmm, model, reader.reals(ncc), reader.reals(reader.integer(), ncc))
        return p.ColorMapping(cmm, model, lists=[reader.reals(length) for length in reader.integers(ncc).tolist()])


@returned(p.ColorMapping)
def _color_mapping_record(mapping: p.ColorMapping) -> tuple[e.ColorMapping, bytes]:
    writer = Writer()
    if mapping.method == "pseudo":
        writer.put(
            [_COLOR_TYPES.number(mapping.model), 3, len(mapping.colors)], np.append(mapping.weights, mapping.colors)
        )
    elif mapping.method == "pseudo-n":
        writer.put([_COLOR_TYPES.number(mapping.model), 3, *map(len, mapping.lists)], np.concatenate(mapping.lists))
    return mapping.method, pack(writer.record)


# fmt: off
@given(p.Colors)
def _cells(
    dimx: int, dimy: int, isc: int, isr: int, dx: int, dy: int, ctype: e.ColorType, ncc: int,
    colia: Integers, colra: Reals,
) -> p.Colors:
    """Part of COLIA(DIMX, DIMY), or of COLRA(NCC, DIMX, DIMY)."""
    if ctype == "index":
        return p.Colors(ctype, subarray(dimx, dimy, isc, isr, dx, dy, colia))
    cells = subarray(dimx, dimy, isc, isr, dx, dy, range(dimx * dimy))
    return p.Colors(ctype, table(int(cells.max(initial=-1)) + 1, ncc, colra)[cells])
# fmt: on


@returned(p.Colors)
def _cells_in_corner(
    cells: p.Colors, dimx: int, dimy: int
) -> tuple[int, int, e.ColorType, int, Integers | None, Reals | None]:
    if cells.model == "index":
        dx, dy, indexes = in_corner(cells.values, dimx, dimy)
        return dx, dy, cells.model, 0, indexes, None
    layers = [in_corner(layer, dimx, dimy) for layer in np.moveaxis(cells.values, -1, 0)]
    return *layers[0][:2], cells.model, len(layers), None, np.ma.stack([layer for _, _, layer in layers])
