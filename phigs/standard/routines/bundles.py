"""A workstation's bundle tables, as PHIGS has them and as PHIGS PLUS extends them."""

from collections.abc import Callable
from typing import Any, NamedTuple

import phigs
from phigs import elements as el
from phigs.standard import datatypes as t
from phigs.standard import description
from phigs.standard import enumerations as e
from phigs.standard import plus_types as p
from phigs.standard.content import MAKERS, content
from phigs.standard.errors import error
from phigs.standard.routine import declare
from phigs.standard.routines.colors import core_color, general_color
from phigs.standard.routines.tables import PATTERNS, Table
from phigs.standard.state import OPEN, WORKSTATION, system
from traversal.drawing.marks import MARKER_PIXELS
from traversal.tables.bundles import AttributeBundle

# The aspects that a bundle of the core holds as attribute elements, and the routine that makes each.
_ATTRIBUTES = {
    "line_shading": "set_polyline_shading_method",
    "curve_approximation": "set_curve_approximation_criteria",
    "shading": "set_interior_shading_method",
    "reflectance_model": "set_reflectance_model",
    "properties": "set_reflectance_properties",
    "back_style": "set_back_interior_style",
    "back_style_index": "set_back_interior_style_index",
    "back_color": "set_back_interior_color",
    "back_shading": "set_back_interior_shading_method",
    "back_reflectance_model": "set_back_reflectance_model",
    "back_properties": "set_back_reflectance_properties",
    "surface_approximation": "set_surface_approximation_criteria",
    "characteristics": "set_parametric_surface_characteristics",
}

# The error for an option of each enumeration that the workstation lacks. An edge's type has its own.
_UNAVAILABLE = {
    e.LineType: 104,
    e.MarkerType: 105,
    e.Font: 106,
    e.LineShading: 122,
    e.InteriorShading: 123,
    e.ReflectanceModel: 124,
}


class _Bundles(NamedTuple):
    """One table. `realize` gives a bundle as a workstation draws it."""

    name: str
    table: Table
    kind: Any
    realize: Callable[[Any, phigs.Workstation], Any] = lambda bundle, _: bundle

    def bundle(self, given: Any) -> Any:
        """The core's entry for a representation."""
        for hint, value in zip(t.members(type(given)) or (), given, strict=True):
            if hint in _UNAVAILABLE and value not in e.options_of(hint).options.values():
                raise error(107 if self.name == "edge" else _UNAVAILABLE[hint], value)
        fields = {name: value for name, value in given._asdict().items() if name not in _ATTRIBUTES}
        if isinstance(fields.get("color"), p.GeneralColor):
            fields["color"] = core_color(fields["color"])
        if fields.get("style") == "pattern":
            PATTERNS.check(fields["style_index"])
        made = [MAKERS[_ATTRIBUTES[name]](value) for name, value in given._asdict().items() if name in _ATTRIBUTES]
        attributes = [each.substitute if isinstance(each, el.DegenerateElement) else each for each in made]
        return self.kind(**fields, **({"attributes": filter(None, attributes)} if made else {}))

    def declare(self, representation: Any, suffix: str = "") -> None:
        """Declare the routines that set an entry and inquire for one, as a representation of this type."""

        def set_entry(workstation: int, index: int, given: Any) -> None:
            self.table.set(workstation, index, lambda: self.bundle(given))

        def entry(workstation: int, index: int, realized: bool) -> Any:
            bundle, core = self.table.get(workstation, index, realized), system.workstation(workstation).workstation
            if realized and isinstance(getattr(bundle, "color", None), int) and bundle.color not in core.colors:
                bundle = bundle.replace(color=1)
            return _represented(representation, self.realize(bundle, core) if realized else bundle)

        def predefined(workstation_type: int, index: int) -> Any:
            return _represented(representation, self.table.get_predefined(workstation_type, index))

        name = f"{self.name}_representation{suffix}"
        declare(f"set_{name}", set_entry, (int, int, representation), None, WORKSTATION)
        declare(f"inquire_{name}", entry, (int, int, e.Realized), representation, WORKSTATION, inquiry=True)
        declare(f"inquire_predefined_{name}", predefined, (int, int), representation, OPEN, inquiry=True)


def _represented(representation: Any, bundle: Any) -> Any:
    """An aspect of PHIGS PLUS that a bundle lacks has the standard's default."""
    calls = dict(map(content, getattr(bundle, "attributes", ())))
    fields = {name: calls[_ATTRIBUTES[name]][0] for name in representation._fields if _ATTRIBUTES.get(name) in calls}
    fields |= {name: getattr(bundle, name) for name in representation._fields if name not in _ATTRIBUTES}
    if p.GeneralColor in (t.members(representation) or ()):
        fields["color"] = general_color(fields["color"])
    elif not isinstance(fields.get("color", 0), int):
        raise error(134)
    return representation(**fields)


def _drawn(pixels: float) -> float:
    return min(max(pixels, description.THINNEST), description.WIDEST)


def _realized_line(bundle: Any, _: object) -> Any:
    return bundle.replace(width=_drawn(bundle.width))


def _realized_marker(bundle: phigs.MarkerBundle, _: object) -> phigs.MarkerBundle:
    return bundle.replace(size=_drawn(bundle.size * MARKER_PIXELS) / MARKER_PIXELS)


def _realized_text(bundle: phigs.TextBundle, _: object) -> phigs.TextBundle:
    return bundle.replace(expansion=abs(bundle.expansion))


def _realized_interior(bundle: phigs.InteriorBundle, workstation: phigs.Workstation) -> phigs.InteriorBundle:
    defined = {"pattern": workstation.patterns, "hatch": description.HATCHES}.get(bundle.style)
    return bundle if defined is None or bundle.style_index in defined else bundle.replace(style_index=1)


def _table(name: str, core_name: str, kind: Any, *realize: Any, **representations: Any) -> None:
    """Declare the routines of a table. Each representation is named by what its routines' names end in."""
    bundles = _Bundles(name, Table(f"{core_name}_bundles", 1, 100), kind, *realize)
    bundles.table.declare_list(name)
    for suffix, representation in representations.items():
        bundles.declare(representation, "" if suffix == "plain" else f"_{suffix}")


# fmt: off
_table("polyline", "line", phigs.LineBundle, _realized_line,
       plain=t.PolylineRepresentation, plus=p.PolylineRepresentation)
_table("polymarker", "marker", phigs.MarkerBundle, _realized_marker,
       plain=t.PolymarkerRepresentation, plus=p.PolymarkerRepresentation)
_table("text", "text", phigs.TextBundle, _realized_text,
       plain=t.TextRepresentation, plus=p.TextRepresentation)
_table("interior", "interior", phigs.InteriorBundle, _realized_interior,
       plain=t.InteriorRepresentation, plus=p.InteriorRepresentation, full=p.FullInteriorRepresentation)
_table("edge", "edge", phigs.EdgeBundle, _realized_line,
       plain=t.EdgeRepresentation, plus=p.EdgeRepresentation)
_table("reflectance", "reflectance", AttributeBundle, plain=p.ReflectanceRepresentation)
_table("parametric_surface", "surface", AttributeBundle, plain=p.SurfaceRepresentation)
# fmt: on
