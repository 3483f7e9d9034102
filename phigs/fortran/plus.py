"""PHIGS PLUS: lights, reflectance, shading and depth cueing."""

import math
from typing import Any

import numpy as np

import phigs
from phigs import elements as el
from phigs.fortran import constants as c
from phigs.fortran.arguments import DataRecord, Integers, Reals, argument_for, first, fitting, integers, member, points
from phigs.fortran.colors import color_fields, general_color
from phigs.fortran.content import Content, describes, insert, simple
from phigs.fortran.description import TABLE_SIZE, generic_type, predefined
from phigs.fortran.errors import error
from phigs.fortran.primitives import contours, fill_set
from phigs.fortran.records import Record, pack, unpack
from phigs.fortran.routine import Routine, inquiry, routine
from phigs.fortran.state import OPEN, STRUCTURE, WORKSTATION, system
from phigs.fortran.tables import Table
from traversal.values.arrays import Array

LIGHTS = Table("lights", 1, 129)
DEPTH_CUES = Table("depth_cues", 1, 120)
LIGHTS.declare_list("pqelsi")

_COLOR_TYPES = argument_for(c.ColorType)

# Each type of light: its class, and the fields that precede the color among the reals of its data record.
_LIGHTS: dict[str | int, tuple[Any, dict[str, int]]] = {
    "ambient": (phigs.AmbientLight, {}),
    "directional": (phigs.DirectionalLight, {"direction": 3}),
    "positional": (phigs.PositionalLight, {"position": 3, "attenuation": 2}),
    "spot": (phigs.SpotLight, {"position": 3, "direction": 3, "exponent": 1, "attenuation": 2, "spread": 1}),
}


def _color_after(count: int, record: Record) -> Any:
    """The color of a data record. Its type is the first integer, and its index or number of components the last."""
    if len(record.integers) < 2 or len(record.reals) < count:
        raise error(2003)
    ctype, ncc, *_ = record.integers
    return general_color(_COLOR_TYPES.decode(ctype), record.integers[-1], ncc, record.reals[count:])


@routine(WORKSTATION)
def pslsr(wkid: int, lsi: int, lstyp: c.LightType, ldr: int, datrec: DataRecord) -> None:
    """Set light source representation."""

    def light() -> object:
        if lstyp not in _LIGHTS:
            raise error(131, str(lstyp))
        kind, sizes = _LIGHTS[lstyp]
        record = unpack(ldr, datrec)
        color, reals = _color_after(sum(sizes.values()), record), iter(record.reals)
        fields: dict[str, Any] = {
            name: np.fromiter(reals, float, size).squeeze().tolist() for name, size in sizes.items()
        }
        if not 0 <= fields.get("spread", 0) <= float(np.float32(math.pi)):
            raise error(132)
        return kind(color, **fields)

    LIGHTS.set(wkid, lsi, light)


@inquiry(WORKSTATION)
def pqlsr(wkid: int, lsi: int, type: c.Realized, mldr: int) -> tuple[c.LightType, int, DataRecord]:
    """Inquire light source representation. A direct color comes back as RGB."""
    light = LIGHTS.get(wkid, lsi, realized=False)
    lstyp = next(name for name, (kind, _) in _LIGHTS.items() if isinstance(light, kind))
    ctype, index, rgb = color_fields(light.color)
    reals = [real for name in _LIGHTS[lstyp][1] for real in np.ravel(getattr(light, name))]
    return lstyp, *fitting(mldr, pack(Record([ctype, len(rgb) or index], [*reals, *rgb])), lstyp)


@inquiry(OPEN)
def pqplsr(wtype: int, plsi: int, mldr: int) -> tuple[c.LightType, int, DataRecord]:
    """Inquire predefined light source representation. There are none."""
    generic_type(wtype)
    LIGHTS.check(plsi)
    raise error(102, str(plsi))


@inquiry(OPEN)
def pqlsf(wtype: int, n: int) -> tuple[int, c.LightType | None, int, int]:
    """Inquire light source facilities. Every light in the table can be on at once."""
    predefined_lights = predefined(wtype).lights
    return *member(n, list(_LIGHTS)), TABLE_SIZE, len(predefined_lights)


@routine(STRUCTURE)
def pslss(nacti: int, acti: Integers, ndeact: int, deacti: Integers) -> None:
    """Set light source state."""
    on, off = integers(nacti, acti), integers(ndeact, deacti)
    if min(on + off, default=1) < 1:
        raise error(133)
    if set(on) & set(off):
        raise error(135)
    insert(el.SetLightSourceState, on, off)


describes(el.SetLightSourceState)(lambda on, off: Content("PELSS", [len(on), len(off), *on, *off]))


def _reflectance_properties(name: str, element_type: str, kind: type[el.Element]) -> None:
    def create(rptype: c.PropertiesType, ldr: int, datrec: DataRecord) -> None:
        if rptype != "simple":
            raise error(2000, f"{rptype} is not PSRPT")
        record = unpack(ldr, datrec)
        color = _color_after(4, record)
        insert(kind, *record.reals[:3], color, record.reals[3])

    Routine(name, create, (c.PropertiesType, int, DataRecord), (), STRUCTURE)

    @describes(kind)
    def describe(ambient: float, diffuse: float, specular: float, color: Any, exponent: float, *_: object) -> Content:
        ctype, index, rgb = color_fields(color)
        return Content(element_type, [ctype, len(rgb), index], [ambient, diffuse, specular, exponent, *rgb])


_reflectance_properties("psrfp", "PERFP", el.SetSurfaceProperties)
_reflectance_properties("psbrfp", "PEBRFP", el.SetBackSurfaceProperties)


def _shading_for(method: int) -> str:
    """Method 3 is color shading when there is no data to map, and method 4 approximates normal shading."""
    return {3: "color", 4: "normal"}.get(method, "flat")


simple("psrfm", "PERFM", el.SetReflectanceModel, c.ReflectanceModel, otherwise=lambda _: "none")
simple("psbrfm", "PEBRFM", el.SetBackReflectanceModel, c.ReflectanceModel, otherwise=lambda _: "none")
simple("psism", "PEISM", el.SetShading, c.InteriorShading, otherwise=_shading_for)
simple("psbism", "PEBISM", el.SetBackShading, c.InteriorShading, otherwise=_shading_for)
simple("psplsm", "PEPLSM", el.SetLineShading, c.LineShading, otherwise=lambda _: "flat")
simple("psfdm", "PEFDM", el.SetFaceDistinguishing, c.Switch)
simple("psfcm", "PEFCM", el.SetFaceCulling, c.Culling)


@routine(STRUCTURE)
def psdci(dci: int) -> None:
    """Set depth cue index."""
    if dci < 0:
        raise error(119, str(dci))
    insert(el.SetDepthCueIndex, dci)


describes(el.SetDepthCueIndex)(lambda index: Content("PEDCIN", [index]))


@inquiry(OPEN)
def pqdcf(wtype: int) -> int:
    """Inquire depth cue facilities. The one predefined entry is 0, which is no depth cueing."""
    generic_type(wtype)
    return 1


@inquiry(WORKSTATION)
def pqedci(wkid: int, n: int) -> tuple[int, int | None]:
    """Inquire list of depth cue indices."""
    return member(n, [0, *system.display(wkid).workstation.depth_cues])


@inquiry(WORKSTATION)
def pqdcr(
    wkid: int, dci: int, ccsbsz: int, type: c.Realized
) -> tuple[c.DepthCueMode, float, float, float, float, int, int, int, Reals]:
    """Inquire depth cue representation. An entry that is not defined is realized as entry 0."""
    cues = system.display(wkid).workstation.depth_cues
    if dci < 0 or (dci and dci not in cues and not type):
        raise error(119 if dci < 0 else 101, str(dci))
    cue = cues.get(dci) or phigs.DepthCue(sback=1, color=0, enabled=False)
    ctype, index, rgb = color_fields(cue.color)
    return cue.enabled, cue.zback, cue.zfront, cue.sback, cue.sfront, ctype, index, *fitting(ccsbsz, rgb, *[None] * 7)


# fmt: off
@routine(WORKSTATION)
def psdcr(
    wkid: int, dci: int, dcmode: c.DepthCueMode, dqmin: float, dqmax: float, dcsfmi: float, dcsfmx: float,
    ctype: c.ColorType, coli: int, ncc: int, colr: Reals,
) -> None:
    """Set depth cue representation. The back plane and its scale come first."""

    def depth_cue() -> phigs.DepthCue:
        if not 0 <= dqmin <= dqmax <= 1:
            raise error(130)
        return phigs.DepthCue(dqmax, dqmin, dcsfmx, dcsfmi, general_color(ctype, coli, ncc, colr), dcmode)

    DEPTH_CUES.set(wkid, dci, depth_cue)


@routine(STRUCTURE)
def pfas3d(
    fflag: c.FacetData, eflag: c.EdgeData, vflag: c.VertexData, ctype: c.ColorType, ncc: int,
    fcoli: int, fcolr: Reals, fnx: float, fny: float, fnz: float, fdlen: int, fdata: Reals,
    npl: int, ixa: Integers, edata: Integers, pxa: Reals, pya: Reals, pza: Reals,
    vcoli: Integers, vcolr: Reals, vnxa: Reals, vnya: Reals, vnza: Reals, vdlen: int, vdata: Reals,
) -> None:
    """Fill area set 3 with data. Data at the vertices takes the place of the facet's."""
    lists = contours(npl, ixa, pxa, pya, pza)
    count = sum(map(len, lists))
    normals = colors = None
    if "normal" in vflag:
        normals = points(count, vnxa, vnya, vnza)
    elif "normal" in fflag:
        normals = np.array([(fnx, fny, fnz)])
    if "color" in vflag:
        colors = _colors(ctype, count, vcoli, ncc, vcolr)
    elif "color" in fflag:
        colors = _colors(ctype, 1, [fcoli], ncc, fcolr)
    fill_set(lists, normals, colors, np.array(integers(count, edata), bool) if eflag else None)
# fmt: on


def _colors(ctype: str | int, count: int, indexes: Integers, ncc: int, components: Reals) -> Array:
    if ctype == "index":
        return np.array(integers(count, indexes))
    rows = np.reshape(first(count * ncc, components), (count, ncc))
    return np.array([general_color(ctype, 0, ncc, row) for row in rows])
