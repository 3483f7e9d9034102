"""Views, the workstation transformation, and the utilities that make view matrices."""

from typing import Any

import phigs
from phigs import elements as el
from phigs.standard import datatypes as t
from phigs.standard import description
from phigs.standard import enumerations as e
from phigs.standard.content import simple
from phigs.standard.errors import error
from phigs.standard.open_workstation import OpenWorkstation
from phigs.standard.routine import inquiry, routine
from phigs.standard.routines.modeling import in_plane
from phigs.standard.state import OPEN, WORKSTATION, system
from traversal.geometry.transforms import as_4x4
from traversal.values import fields

simple("set_view_index", el.SetViewIndex, int)


def view_entry(opened: OpenWorkstation, index: int) -> Any:
    """Every entry of the table is defined from the start, as a copy of entry 0."""
    if not 0 <= index < description.VIEW_TABLE_SIZE:
        raise error(114 if index < 0 else 101, index)
    return opened.workstation.views.get(index) or phigs.View()


def _representation(view: phigs.View) -> t.ViewRepresentation3:
    return t.ViewRepresentation3(*[getattr(view, field) for field in t.ViewRepresentation3._fields])


@routine(WORKSTATION)
def set_view_representation_3(workstation: int, index: int, view: t.ViewRepresentation3) -> None:
    opened = system.any_workstation(workstation)
    if not 1 <= index < description.VIEW_TABLE_SIZE:
        raise error(115 if index < 1 else 150, index)
    with opened.changing(index, view_entry(opened, index)) as core:
        core.views[index] = phigs.View(*view)


@routine(WORKSTATION)
def set_view_representation(workstation: int, index: int, view: t.ViewRepresentation2) -> None:
    matrices, limits = (as_4x4(view.orientation), as_4x4(view.mapping)), (*view.clip_limits, 0, 1)
    set_view_representation_3(workstation, index, t.ViewRepresentation3(*matrices, limits, view.clip_xy, True, True))


@inquiry(WORKSTATION)
def inquire_view_representation(
    workstation: int, index: int
) -> tuple[e.Pending, t.ViewRepresentation3, t.ViewRepresentation3]:
    """The update state, the current view and the requested one."""
    opened = system.any_workstation(workstation)
    requested = view_entry(opened, index)
    pending, current = opened.update_state(index, requested)
    return pending, _representation(current), _representation(requested)


@inquiry(OPEN)
def inquire_predefined_view_representation(workstation_type: int, index: int) -> t.ViewRepresentation3:
    system.any_workstation_type(workstation_type)
    if not 0 <= index < description.PREDEFINED_VIEWS:
        raise error(114 if index < 0 else 102, index)
    return _representation(phigs.View())


@routine(WORKSTATION)
def set_view_transformation_input_priority(workstation: int, index: int, reference: int, lower: e.Lower) -> None:
    opened = system.any_workstation(workstation)
    for each in sorted((index, reference)):
        view_entry(opened, each)
    if index != reference:
        opened.view_order.remove(index)
        opened.view_order.insert(opened.view_order.index(reference) + lower, index)
        opened.workstation.input.view_priority = opened.view_order


@inquiry(WORKSTATION)
def inquire_list_of_view_indices(workstation: int) -> list[int]:
    """From the highest input priority to the lowest."""
    return system.any_workstation(workstation).view_order


def _transformation(opened: OpenWorkstation) -> tuple[Any, Any]:
    return opened.workstation.window, opened.viewport


@routine(WORKSTATION)
def set_workstation_window_3(workstation: int, window: t.Limits3) -> None:
    opened = system.any_workstation(workstation)
    with opened.changing("transformation", _transformation(opened)) as core:
        core.window = window


@routine(WORKSTATION)
def set_workstation_window(workstation: int, window: t.Limits2) -> None:
    before, _ = _transformation(system.any_workstation(workstation))
    set_workstation_window_3(workstation, (*window, *before[4:]))


@routine(WORKSTATION)
def set_workstation_viewport_3(workstation: int, viewport: t.Limits3) -> None:
    opened = system.any_workstation(workstation)
    viewport = fields.checked("the viewport", fields.limits(3, 0, errors=(152, 157)), viewport)
    if viewport[5] > 1:
        raise error(157)
    with opened.changing("transformation", _transformation(opened)) as core:
        core.viewport, opened.viewport = viewport[:4], viewport


@routine(WORKSTATION)
def set_workstation_viewport(workstation: int, viewport: t.Limits2) -> None:
    set_workstation_viewport_3(workstation, (*viewport, *system.any_workstation(workstation).viewport[4:]))


@inquiry(WORKSTATION)
def inquire_workstation_transformation_3(
    workstation: int,
) -> tuple[e.Pending, t.Limits3, t.Limits3, t.Limits3, t.Limits3]:
    """The update state, the requested and the current window, and the requested and the current viewport."""
    opened = system.any_workstation(workstation)
    window, viewport = requested = _transformation(opened)
    pending, (current_window, current_viewport) = opened.update_state("transformation", requested)
    return pending, window, current_window, viewport, current_viewport


@inquiry(WORKSTATION)
def inquire_workstation_transformation(
    workstation: int,
) -> tuple[e.Pending, t.Limits2, t.Limits2, t.Limits2, t.Limits2]:
    pending, window, current_window, viewport, current_viewport = inquire_workstation_transformation_3(workstation)
    return pending, window[:4], current_window[:4], viewport[:4], current_viewport[:4]


@inquiry(OPEN)
def evaluate_view_orientation_matrix_3(reference: t.Point3, normal: t.Vector3, up: t.Vector3) -> t.Matrix4:
    return phigs.view_orientation(reference, normal, up)


@inquiry(OPEN)
def evaluate_view_orientation_matrix(reference: t.Point2, up: t.Vector2) -> t.Matrix3:
    return in_plane(phigs.view_orientation((*reference, 0), (0, 0, 1), (*up, 0)))


@inquiry(OPEN)
def evaluate_view_mapping_matrix_3(mapping: t.ViewMapping3) -> t.Matrix4:
    matrix = phigs.view_mapping(*mapping)
    # Scaled so that w is the distance from the eye, which single precision then gets exactly, however near.
    return matrix / float(abs(matrix[3, 2]) or 1)


@inquiry(OPEN)
def evaluate_view_mapping_matrix(mapping: t.ViewMapping2) -> t.Matrix3:
    return in_plane(phigs.view_mapping(mapping.window, (*mapping.viewport, 0, 1)))
