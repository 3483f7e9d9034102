"""Choose the outlines of a geometry with `neighbors` that show from this instance's point of view."""

from raster.compiler.lanes import bits_of, doubles, ints, lane_numbers, magnitude, maximum, minimum, select, triple
from raster.compiler.memory import gather
from raster.compiler.translation import kernel
from raster.kernels.access import points_at
from raster.kernels.algebra import dot
from raster.records.frame import Job
from raster.records.layout import LANES, Lanes

EDGE_ON = 3e-4  # radians; a wall that is seen along its plane counts as neither side, however it was rounded


@kernel
def _sides_seen(job: Job, facets: Lanes) -> Lanes:
    """1 for a facet that shows its front, -1 for its back, and 0 for neither.

    Each is judged at its anchor, so all its edges agree and silhouettes have no gaps.
    """
    geometry, eye = job.geometry, job.inverse.z  # the point that is sent to infinity along z
    anchors = points_at(geometry.vertices, gather(geometry.anchors, facets))
    sight = triple(doubles(eye.x), doubles(eye.y), doubles(eye.z)) - anchors * eye.w
    facing: Lanes = dot(points_at(geometry.facet_normals, facets), sight)
    size = magnitude(sight)
    least = maximum(maximum(size.x, size.y), size.z) * EDGE_ON
    return ints(select(facing > least, 1, 0) - select(facing < -least, 1, 0))


@kernel
def shown_rows(job: Job, first: int) -> int:
    """A bit for each of sixteen rows that is drawn. `job.inverse` must be ready."""
    geometry, end = job.geometry, job.instance.end_row
    rows = minimum(lane_numbers() + first, end - 1)
    facets, neighbors = gather(geometry.facets, rows), gather(geometry.neighbors, rows)
    turned = neighbors >> 31
    beyond = _sides_seen(job, neighbors ^ turned) * (turned | 1)
    shown = (neighbors == ~facets) | (_sides_seen(job, facets) != beyond)
    return bits_of(shown & (lane_numbers() < minimum(end - first, LANES)))
