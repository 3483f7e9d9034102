"""The attribute state of a visit, as groups of rows that each say where their value came from."""

import re
from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import numpy as np

import phigs
from phigs import elements as el
from phigs.viewer import wording
from phigs.viewer.outline import positions

# An attribute belongs to the first group whose pattern its name starts with.
_GROUPS = {
    "Transform": r".*transform",
    "Back faces": r"back_",
    "Surface": r"interior|pattern|surface|color_selector|face_|normal_|geometric|texture|emission|data_|isopara",
    "Lighting": r"light|shading|illuminated|reflection|lm_",
    "Color processing": r"color|direct_color|frame_buffer|line_on_line",
    "Line": r"line|curve",
    "Marker": r"marker",
    "Text": r"text|character|annotation",
    "Edge": r"edge",
    "Depth cue": r"depth_cue",
    "View and clipping": r"view|hidden|modeling",
    "Other": r"",
}
_ORDER = ("Surface", "Lighting", "Line", "Marker", "Text", "Edge", "Back faces", "Transform")
_NOUNS = {"lm_definitions": "lmdef", "lm_bindings": "lmbind"}  # any other table is named for its entries
_COLOR_OF: dict[type, str] = {
    el.Polyline: "line_color",
    el.PolylineSet: "line_color",
    el.NurbsCurve: "line_color",
    el.Polymarker: "marker_color",
    el.Text: "text_color",
    el.AnnotationText: "text_color",
}
_MOST_ENTRIES = 64
_DEFAULT = phigs.State()

Row = dict[str, Any]


def groups(visit: phigs.Visit, workstation: phigs.Workstation) -> list[dict[str, Any]]:
    """`workstation` must read its colors as RGB. The group that colors the element comes first."""
    found: dict[str, list[Row]] = {title: [] for title in (_group(_color_of(visit)), *_ORDER, *_GROUPS)}
    for attribute, row in _rows(visit, workstation):
        found[_group(attribute)].append(row)
    return [{"title": title, "rows": rows} for title, rows in found.items()]


def _group(attribute: str) -> str:
    return next(title for title, pattern in _GROUPS.items() if re.match(pattern, attribute))


def _color_of(visit: phigs.Visit) -> str:
    return _COLOR_OF.get(type(visit.element), "interior_color")


def _rows(visit: phigs.Visit, workstation: phigs.Workstation) -> Iterator[tuple[str, Row]]:
    state = visit.state
    essential = {_color_of(visit), "lights_on"}
    for attribute, value in state._asdict().items():
        if isinstance(value, Mapping):
            continue
        row = _row(attribute, value, _origin(visit, attribute))
        if row["origin"] is None and value == getattr(_DEFAULT, attribute):
            row |= {"source": "default", "minor": attribute not in essential}
        if attribute.endswith("_color"):
            row |= _color(value, state, workstation)
        if value is None and attribute.startswith("back_"):
            row["value"] = "as the front"
        yield attribute, row | {"note": _note(attribute, visit)}

    for table, own in state._asdict().items():
        if not isinstance(own, Mapping):
            continue
        noun = _NOUNS.get(table, table.removesuffix("s"))
        in_use = _in_use(noun, state)
        shared = getattr(workstation, table, {}) if in_use else {}
        for index in list(dict.fromkeys([*in_use, *own]))[:_MOST_ENTRIES]:
            entry = own.get(index, shared.get(index))
            label = f"{noun} {' '.join(map(str, index)) if isinstance(index, tuple) else index}"
            if entry is not None:
                color = entry if table == "colors" else getattr(entry, "color", getattr(entry, "colors", None))
                row = _row(label, entry, _origin(visit, table, index)) | {"swatch": wording.swatch(color)}
                yield table, row | {"minor": index == 0 and table != "lights" and not row["origin"]}  # a fixed entry

    for kind in ("interior", "line", "marker", "text", "edge") if state.bundled_aspects else ():
        bundles, index = getattr(workstation, f"{kind}_bundles"), getattr(state, f"{kind}_index")
        if (index := index if index in bundles else 1) in bundles:
            yield kind, _row(f"{kind} bundle {index}", bundles[index], None)

    with np.errstate(all="ignore"):
        matrix, origin = visit.transform, _origin(visit, "transform")
        row = _row("composite", wording.motion(matrix), origin) | {"source": "default"}
        yield "transform", row | {"matrix": [list(map(wording.brief, line)) for line in wording.tidy(matrix).tolist()]}


def _row(label: str, value: object, origin: tuple[int, int] | None) -> Row:
    return {"name": wording.spaced(label), "value": wording.brief(value), "origin": origin, "source": "workstation"}


def _origin(visit: phigs.Visit, attribute: str, index: Hashable = None) -> tuple[int, int] | None:
    """The setter is in a structure on the visit's own path, so its depth in the tree and its position name it."""
    path = visit.origin(attribute, index)
    return None if path is None else (sum(1 for _ in positions(path)), path[-1][1])


def _in_use(noun: str, state: phigs.State) -> list[int]:
    """The entries that the state selects, which may be the workstation's."""
    if noun == "light":
        return sorted(state.lights_on)
    return [index for attribute, index in state._asdict().items() if attribute.endswith(f"{noun}_index")]


def _color(color: Any, state: phigs.State, workstation: phigs.Workstation) -> Row:
    if not isinstance(color, int):
        return {"swatch": wording.swatch(color), "value": wording.brief(color and tuple(round(c, 3) for c in color))}
    # Where a display table of its own follows the rendering table, the entry is not the color that is seen.
    device = workstation.facilities
    seen = device.default_bits is None or device.direct_color
    rgb = state.colors.get(color) or workstation.colors.get(color) or state.colors.get(1) or workstation.colors[1]
    return {"value": f"index {color}", "swatch": wording.swatch(rgb) if seen else None}


def _note(attribute: str, visit: phigs.Visit) -> str | None:
    """Why a value may not be what the picture shows."""
    state, element = visit.state, visit.element
    if attribute in state.bundled_aspects:
        return "Not used: the bundle supplies this aspect."
    if attribute == "lights_on" and not state.lights_on and not state.lm_bindings:
        return "With no light on, surfaces are unlit."
    if attribute == _color_of(visit) and isinstance(element, el.Primitive):
        if state.data_mapping_index and any(
            getattr(element, each, None) is not None for each in ("data", "facet_data")
        ):
            return "Not used: the data mapping colors this primitive."
        has_own = any(getattr(element, field, None) is not None for field in ("colors", "facet_colors"))
        if has_own and (attribute != "interior_color" or state.color_selector != "attribute"):
            return "This primitive has colors of its own."
    return None
