"""Keep an outline in front of its facet, and no further.

A line's pixels lie beside the true edge, where a tilted facet is nearer than the edge itself. A fixed bias
large enough for steep facets would bring hidden edges through thin solids. So each pixel of the line rises
with the facet's own slope, and stops at the facet's own extent.
"""

from typing import NamedTuple

from raster.compiler.lanes import clamp, magnitude, maximum, minimum, sqrt, vec4
from raster.compiler.translation import kernel
from raster.kernels.access import facet_of, point_at
from raster.kernels.algebra import TINY, apply, cross, direction, dot, pull_back
from raster.records.frame import SUBPIXELS, UNWANTED, Detail, Job
from raster.records.layout import Vec4

NEIGHBOR_ROWS = 8  # how far along the outline, each way, the facet's extent is sought
USUAL_SLOPE = 3.0  # a facet is assumed to go on for the width of the line at up to this slope
STEEP_SLOPE = 12.0  # or at up to this one, if it has many sides
LEVEL = 1e-11  # depth for each pixel, below which a facet faces the viewer squarely
UNKNOWN = 1e6  # in place of a limit on depth
EDGE_ON = 1e-9
LEAST_BEND = 0.03  # radians; a slighter one between two facets says little about the curve of a surface


class Course(NamedTuple):
    """A segment on the raster."""

    start: Vec4  # in subpixels
    along: Vec4  # the change in x, y and depth for each pixel of its length
    length: float
    pixel_depth: float


@kernel
def _depth_of_a_pixel(job: Job, point: Vec4) -> float:
    """The NPC depth of a length in the world that would look one pixel long at a raster point."""
    deep = pull_back(job.view.matrix, vec4(0, 0, 1, -point.z))
    wide = pull_back(job.view.matrix, vec4(1, 0, 0, -point.x))
    squared: float = dot(deep, deep) / (dot(wide, wide) + TINY)
    return SUBPIXELS * sqrt(squared)


@kernel
def _from_segment(raster: Vec4, start: Vec4, along: Vec4) -> Vec4:
    """A point as its pixels ahead of the start and to the right of the segment, and its depth above the start."""
    offset = (raster / raster.w - start) * vec4(1 / SUBPIXELS, 1 / SUBPIXELS, 1, 0)
    return vec4(along.x * offset.x + along.y * offset.y, along.x * offset.y - along.y * offset.x, offset.z, 0.0)


@kernel
def _survey_facet(job: Job, row: int, detail: Detail, course: Course) -> None:
    """Raise the slopes and the reach to those of the facet's other edges; it need not be planar."""
    start, along, length = course.start, course.along, course.length
    geometry, overhang, usual_reach = job.geometry, 0.5 * job.style.width + 1.0, detail.reach
    for other in range(maximum(row - NEIGHBOR_ROWS, 0), minimum(row + NEIGHBOR_ROWS + 1, geometry.rows)):
        if other == row or facet_of(geometry, other) != facet_of(geometry, row):
            continue
        if magnitude(other - row) == NEIGHBOR_ROWS:  # there is more of the outline than is surveyed
            detail.reach, detail.ceiling = maximum(usual_reach * (STEEP_SLOPE / USUAL_SLOPE), detail.reach), UNKNOWN
        p = apply(job.matrix, point_at(geometry.vertices, geometry.indices[2 * other]))
        q = apply(job.matrix, point_at(geometry.vertices, geometry.indices[2 * other + 1]))
        if not (p.w > 0.0 and q.w > 0.0):
            detail.reach = detail.ceiling = UNKNOWN
            continue
        p, q = _from_segment(p, start, along), _from_segment(q, start, along)
        if p.y > 0.25:
            detail.rise_right = maximum((p.z - along.z * p.x) / p.y, detail.rise_right)
        elif p.y < -0.25:
            detail.rise_left = maximum((along.z * p.x - p.z) / p.y, detail.rise_left)
        # Only the part of the facet that is beside the line can hide it.
        if maximum(p.x, q.x) >= -overhang and minimum(p.x, q.x) <= length + overhang:
            for _ in range(2):
                ahead = clamp(p.x, -overhang, length + overhang)
                depth = p.z if ahead == p.x else p.z + (q.z - p.z) * (ahead - p.x) / (q.x - p.x)
                detail.reach = maximum(depth - along.z * clamp(ahead, 0.0, length), detail.reach)
                detail.ceiling = maximum(start.z + depth + usual_reach, detail.ceiling)
                p, q = q, p


@kernel
def _start_fitting(job: Job, detail: Detail) -> Course:
    """The course of the segment in `job.polygon`, which gets the limits for a facet of which nothing is known."""
    a, b = job.polygon.items[0], job.polygon.items[1]
    start = a.raster / a.raster.w
    step = (b.raster / b.raster.w - start) * vec4(1 / SUBPIXELS, 1 / SUBPIXELS, 1, 0)
    length, pixel_depth = sqrt(step.x * step.x + step.y * step.y), _depth_of_a_pixel(job, start)
    detail.reach = USUAL_SLOPE * pixel_depth * (0.5 * job.style.width + 0.5)
    detail.ceiling = start.z + maximum(step.z, 0.0) + detail.reach
    return Course(start, step / length, length, pixel_depth)


@kernel
def _rise_with(job: Job, detail: Detail, course: Course, normal: Vec4) -> float:
    """Follow the slope of a plane through the segment.

    Returns the side that a facet with this normal lies on: positive for the right, or 0 if it is seen edge on.
    """
    along, pixel_depth, ends = course.along, course.pixel_depth, job.polygon.items
    inward = apply(job.matrix, cross(normal, direction(ends[1].model - ends[0].model)))
    inward = (inward - course.start * inward.w) * vec4(1 / SUBPIXELS, 1 / SUBPIXELS, 1, 0)
    aside, ahead = along.x * inward.y - along.y * inward.x, along.x * inward.x + along.y * inward.y
    if not magnitude(aside) * pixel_depth > EDGE_ON * (magnitude(ahead) * pixel_depth + magnitude(inward.z)):
        return 0.0
    slope = (inward.z - along.z * ahead) / aside
    detail.rise_right, detail.rise_left = maximum(slope, detail.rise_right), maximum(-slope, detail.rise_left)
    return aside


@kernel
def _allow_for_rounding(detail: Detail, course: Course) -> None:
    steepness = maximum(maximum(detail.rise_right, detail.rise_left), magnitude(course.along.z))
    if steepness > LEVEL:
        detail.slack, detail.lift = steepness / 16, course.pixel_depth / 4 + 3e-7 * magnitude(course.start.z)
    else:
        detail.rise_right = detail.rise_left = 0.0


@kernel
def _follow_curve(job: Job, row: int, detail: Detail, course: Course, side: float) -> None:
    """Beside a silhouette a curved surface goes on rising past the facet, as a circle through the facets would.

    Only a front is followed so far. The wall of a hole has a silhouette too, which must stay under the solid.
    """
    geometry, usual_reach, neighbor = job.geometry, detail.reach, job.geometry.neighbors[row]
    detail.reach = 0.0
    _survey_facet(job, row, detail, course)
    if side * job.handedness > 0.0:
        normals = geometry.facet_normals
        bend = cross(point_at(normals, facet_of(geometry, row)), point_at(normals, maximum(neighbor, ~neighbor)))
        # Edge on, a facet's reach is its width. Little of a slanting triangle is beside the line, so more is allowed.
        width = detail.reach + minimum(course.length * course.pixel_depth, usual_reach)
        radius = width / maximum(sqrt(dot(bend, bend)), LEAST_BEND)
        detail.reach = width + sqrt(radius * course.pixel_depth * job.style.width)
    detail.reach, detail.ceiling = maximum(usual_reach, detail.reach), UNKNOWN
    detail.rise_right, detail.rise_left = (detail.rise_right, 0.0) if side > 0.0 else (0.0, detail.rise_left)


@kernel
def shown_flags(job: Job) -> int:
    """The flags for a line that belongs to neither side."""
    return job.back_flags if job.front_flags == UNWANTED else job.front_flags


@kernel
def fit_to_facet(job: Job, row: int, detail: Detail) -> int:
    """Fill in the depth terms for the segment in `job.polygon`, and return the flags of its facet's side."""
    course = _start_fitting(job, detail)
    if not course.length > 1 / SUBPIXELS:
        return UNWANTED
    geometry, facet = job.geometry, facet_of(job.geometry, row)
    side = _rise_with(job, detail, course, point_at(geometry.facet_normals, facet))
    if geometry.neighbors and geometry.neighbors[row] != ~facet:
        _follow_curve(job, row, detail, course, side)
    else:
        _survey_facet(job, row, detail, course)
    _allow_for_rounding(detail, course)
    if side == 0.0:
        return shown_flags(job)
    return job.front_flags if side * job.handedness > 0.0 else job.back_flags


@kernel
def fit_to_rim(job: Job, detail: Detail, normal: Vec4, other_normal: Vec4) -> bool:
    """The same for a segment in which two planes meet. False if it is too short to draw."""
    course = _start_fitting(job, detail)
    _rise_with(job, detail, course, normal)
    _rise_with(job, detail, course, other_normal)
    _allow_for_rounding(detail, course)
    return course.length > 1 / SUBPIXELS
