"""Clip one triangle or segment in homogeneous coordinates."""

from raster.compiler.lanes import magnitude, maximum, minimum, vec4
from raster.compiler.translation import kernel, subroutine
from raster.kernels.access import point_at, push, reserve
from raster.kernels.algebra import HUGE, apply, dot4, rounded
from raster.kernels.project import front_of, model_plane
from raster.records.frame import DETAIL_SHIFT, ClipVertex, Job, Volume
from raster.records.layout import Vec4

_PRECISION = 1e-14  # of the largest w; a vertex with a smaller one is only rounding error


@kernel
def _displace(job: Job, vertex: ClipVertex, offset: Vec4) -> bool:
    """As `project.displace`, for one vertex."""
    seen = True
    for number in range(6):
        seen &= dot4(job.view.box.planes[number], vertex.raster) >= 0.0
    for number in range(job.style.plane_count):
        seen &= dot4(model_plane(job, number), vertex.model) >= 0.0
    moved = vertex.raster * (1.0 / vertex.raster.w) + offset * job.view.stretch
    vertex.raster = vec4(moved.x, moved.y, minimum(moved.z, front_of(job)), 1.0)
    return seen


@subroutine
def load_polygon(job: Job, row: int) -> bool:
    """Start `job.polygon` as the corners of a row. False if offset from out of view, or if there is no memory."""
    geometry, polygon = job.geometry, job.polygon
    polygon.count = 0
    if not reserve(job.frame, polygon, 3):
        return False
    for corner in range(geometry.corners):
        vertex, number = push(polygon), geometry.indices[geometry.corners * row + corner]
        vertex.model, vertex.starts_cut = point_at(geometry.vertices, number), False
        vertex.raster = apply(job.matrix, vertex.model)
        vertex.weights = vec4(corner == 0, corner == 1, corner == 2, 0.0)
        if geometry.offsets.width and not _displace(job, vertex, point_at(geometry.offsets, number)):
            return False
    return True


@kernel
def _height(vertex: ClipVertex, plane: Vec4, in_model: bool) -> float:
    return dot4(plane, vertex.model if in_model else vertex.raster)


@kernel
def _cut(cut: ClipVertex, kept: ClipVertex, lost: ClipVertex, plane: Vec4, in_model: bool) -> None:
    """Where an edge meets a plane. It does not depend on the edge's direction, so neighbors agree."""
    above, below = _height(kept, plane, in_model), -_height(lost, plane, in_model)
    near, far = (kept, lost) if above < below else (lost, kept)
    t = minimum(above, below) / (above + below)
    cut.model = near.model + (far.model - near.model) * t
    cut.weights = near.weights + (far.weights - near.weights) * t
    raster = near.raster + (far.raster - near.raster) * t
    if not in_model:
        # On a very long edge the sum is mostly rounding error, but we know where the plane is.
        axis = plane * vec4(1, 1, 1, 0)
        raster = raster * (1.0 - axis * axis) - axis * (plane.w * raster.w)
    cut.raster = raster


@kernel
def _clip_to_plane(job: Job, plane: Vec4, in_model: bool) -> None:
    polygon, count = job.polygon, job.polygon.count
    if not reserve(job.frame, polygon, 2 * count):
        polygon.count = 0
        return
    for index in range(count):
        this, following = polygon.items[index], polygon.items[index + 1 if index + 1 < count else 0]
        inside = _height(this, plane, in_model) >= 0.0
        if inside:
            polygon.items[polygon.count] = this
            polygon.count += 1
        is_edge = job.geometry.corners == 3 or index == 0
        if is_edge and inside != (_height(following, plane, in_model) >= 0.0):
            kept, lost = (this, following) if inside else (following, this)
            cut = push(polygon)
            _cut(cut, kept, lost, plane, in_model)
            cut.starts_cut = in_model if inside else this.starts_cut
    polygon.count -= count
    for index in range(polygon.count):
        polygon.items[index] = polygon.items[count + index]


@subroutine
def clip_polygon(job: Job, volume: Volume) -> bool:
    """Clip `job.polygon` to the style's planes and a volume. False if nothing trustworthy is left."""
    polygon, planes = job.polygon, job.style.plane_count
    largest_w = 0.0
    for index in range(polygon.count):
        largest_w = maximum(magnitude(polygon.items[index].raster.w), largest_w)
    for number in range(planes + 6):
        in_model = number < planes
        _clip_to_plane(job, model_plane(job, number) if in_model else volume.planes[number - planes], in_model)
    sound = polygon.count >= job.geometry.corners
    for index in range(polygon.count):
        raster = polygon.items[index].raster
        point = raster * (1.0 / raster.w)
        sound &= raster.w > largest_w * _PRECISION and dot4(point, point) < HUGE
    return sound


@kernel
def snapped_area(a: ClipVertex, b: ClipVertex, c: ClipVertex) -> float:
    """Twice the signed area on the subpixel grid."""
    origin = rounded(a.raster * (1.0 / a.raster.w))
    u, v = rounded(b.raster * (1.0 / b.raster.w)) - origin, rounded(c.raster * (1.0 / c.raster.w)) - origin
    return u.x * v.y - u.y * v.x


@kernel
def polygon_area(job: Job) -> float:
    vertices, total = job.polygon.items, 0.0
    for index in range(2, job.polygon.count):
        total += snapped_area(vertices[0], vertices[index - 1], vertices[index])
    return total


@kernel
def add_detail(job: Job, a: ClipVertex, b: ClipVertex, c: ClipVertex) -> int:
    """Start a `Detail` for a piece with these corners, and return the flags that refer to it, or 0."""
    details = job.chunk.details
    if not reserve(job.frame, details, 1):
        return 0
    detail = push(details)
    detail.weights[0], detail.weights[1], detail.weights[2] = a.weights, b.weights, c.weights
    detail.joined[0] = detail.joined[1] = -1
    detail.phase = detail.rise_right = detail.rise_left = detail.slack = detail.reach = detail.lift = 0.0
    detail.pace, detail.ceiling = 1.0, HUGE
    return details.count << DETAIL_SHIFT
