"""Number the primitives that turned out to be visible in a tile, and prepare them in runs that look alike."""

from raster.compiler.lanes import bits_of, lane_numbers, longs, maximum
from raster.compiler.memory import address_of, append_lanes, at, load_lanes, prefetch, scatter, store_lanes
from raster.compiler.translation import kernel, subroutine
from raster.kernels.corners import (
    GLOWING,
    LIT_AT_CORNERS,
    LIT_AT_PIXELS,
    LOOKED_UP,
    MAPPED,
    PATTERNED,
    TEXTURED,
    VARYING,
    prepare_corners,
)
from raster.kernels.coverage import detail_of, has_detail, instance_of, primitive_in
from raster.records.frame import BACK, BLOCKS, CORNERS, DETAIL_SHIFT, Detail, Instance, Primitive, Run, Worker
from raster.records.layout import LANES, Float4, Pointer
from raster.records.options import ColorSource, Shading
from raster.records.scene import GeometryRecord, SideRecord, StyleRecord


@kernel
def _lookups(style: StyleRecord, side: SideRecord, geometry: GeometryRecord) -> int:
    mode = GLOWING if style.glows else 0
    if style.pattern.rows and geometry.corners == 3:
        return mode | PATTERNED
    if geometry.coordinates.width and (style.texture.width or style.emission_texture.width):
        mode |= TEXTURED
    if style.color_map.steps and side.source == ColorSource.DATA:
        mode |= MAPPED if maximum(geometry.data.width, geometry.facet_data.width) > style.color_map.column else 0
    return mode


@kernel
def _mode(instance: Instance, side: SideRecord) -> int:
    geometry, smooth = instance.geometry, side.shading != Shading.FLAT
    lit = side.lit and (geometry.corners == 3 or geometry.normals.width > 0 or geometry.facet_normals.width > 0)
    mode = _lookups(instance.style, side, geometry)
    if smooth and side.source >= ColorSource.VERTEX and geometry.colors.width:
        mode |= VARYING
    if not lit:
        return mode
    if side.shading == Shading.NORMAL or mode & PATTERNED:
        return mode | LIT_AT_PIXELS
    return mode | LIT_AT_CORNERS | (VARYING if smooth else 0)


@kernel
def _put_fronts_first(worker: Worker, count: int) -> None:
    """Otherwise a surface that shows both its sides would break into many short runs."""
    visible, backs, fronts = worker.visible, worker.run_numbers, 0
    for index in range(count):
        slot = visible[index]
        visible[fronts] = backs[index - fronts] = slot
        fronts += primitive_in(worker, slot).flags & BACK == 0
    for index in range(fronts, count):
        visible[index] = backs[index - fronts]


@kernel
def _list_visible(worker: Worker, slots: int) -> int:
    """Fill `visible` with the slots that own a pixel or a stamp, and return how many."""
    numbers = worker.numbers
    for block in range(BLOCKS if worker.deferred else 0):
        owners = worker.owners[block]
        if bits_of(owners != owners[0]):
            scatter(numbers, owners, 1)
        else:
            numbers[owners[0]] = 1
    for index in range(worker.stamp_count):
        numbers[worker.stamps[index].slot] = 1
    count = 0
    for first in range(1, slots, LANES):
        count += append_lanes(worker.visible + count, load_lanes(numbers + first) != 0, lane_numbers() + first)
    if worker.has_backs:
        _put_fronts_first(worker, count)
    return count


@kernel
def _start_run(worker: Worker, run: Run, first: int, count: int) -> bool:
    """Number the primitives from `first` that are shaded as it is. Returns whether any has a `Detail`."""
    primitive = primitive_in(worker, worker.visible[first])
    instance, known, back = instance_of(worker, primitive), primitive.instance, primitive.flags & BACK
    run.style, run.side = instance.style, instance.style.back if back else instance.style.front
    run.mode = _mode(instance, run.side)
    number, flags, run_number = first, 0, worker.run_count
    while number < count:
        slot = worker.visible[number]
        primitive = primitive_in(worker, slot)
        if primitive.flags & BACK != back:
            break
        if primitive.instance != known:
            geometry, instance, known = instance.geometry, instance_of(worker, primitive), primitive.instance
            if address_of(instance.style) != address_of(run.style):
                break
            if address_of(instance.geometry) != address_of(geometry) and _mode(instance, run.side) != run.mode:
                break
        prefetch(instance.geometry.indices + primitive.row * (primitive.flags & CORNERS))
        flags |= primitive.flags
        worker.numbers[slot], worker.run_numbers[number], worker.addresses[number] = (
            number,
            run_number,
            address_of(primitive),
        )
        worker.sources[number] = address_of(instance) if instance.projective else address_of(instance.geometry)
        number += 1
    run.first, run.end = first, number
    store_lanes(worker.addresses + number, longs(worker.addresses[number - 1]))
    store_lanes(worker.sources + number, longs(worker.sources[number - 1]))
    return flags >> DETAIL_SHIFT != 0


@subroutine
def _reweigh(values: Pointer[Float4], detail: Detail) -> None:
    """From values at the corners of a primitive, to those at the corners of a clipped piece of it."""
    base, first, second = values[0], values[1] - values[0], values[2] - values[0]
    for corner in range(3):
        values[corner] = base + first * detail.weights[corner].y + second * detail.weights[corner].z


@kernel
def _reweigh_corners(worker: Worker, mode: int, item: int, detail: Detail) -> None:
    if mode & VARYING:
        _reweigh(worker.colors + item, detail)
    if mode & LIT_AT_PIXELS or (mode & LIT_AT_CORNERS and mode & VARYING and mode & LOOKED_UP):
        _reweigh(worker.normals + item, detail)
    if mode & LOOKED_UP:
        _reweigh(worker.places + item, detail)


@subroutine
def prepare_visible(worker: Worker, slots: int) -> None:
    count, first = _list_visible(worker, slots), 0
    worker.run_count = 0
    while first < count:
        run = worker.runs[worker.run_count]
        clipped = _start_run(worker, run, first, count)
        for number in range(first, run.end, LANES):
            prepare_corners(worker, run, number)
        for number in range(first, run.end if clipped else 0):
            primitive = at(Primitive, worker.addresses[number])
            if has_detail(primitive):
                _reweigh_corners(worker, run.mode, 3 * number, detail_of(worker, primitive))
        first = run.end
        worker.run_count += 1
