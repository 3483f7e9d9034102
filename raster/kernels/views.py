"""What each frame derives from a view: its way to the raster, its limits, and a space to light in."""

from raster.compiler.lanes import bits_of, clamp, magnitude, maximum, minimum, vec4
from raster.compiler.translation import kernel, subroutine
from raster.kernels.algebra import (
    HUGE,
    TINY,
    apply,
    direction,
    handedness,
    invert,
    largest,
    multiply,
    rounded,
    set_columns,
)
from raster.records.frame import GUARD_BAND, HALF_PIXEL, SUBPIXEL_BITS, SUBPIXELS, Frame, Scissor, ViewRecord, Volume
from raster.records.layout import Vec4
from raster.records.scene import Matrix

# The limits are inclusive, so what lies on one must survive the rounding of its transforms.
XY_TOLERANCE = 0.01
Z_TOLERANCE = 1e-9
FAR = 1e18  # in lighting coordinates; its square still fits in single precision
XYZ = 0b111


@kernel
def _set_volume(volume: Volume, low: Vec4, high: Vec4) -> None:
    tolerance = vec4(XY_TOLERANCE, XY_TOLERANCE, Z_TOLERANCE, 0.0)
    low, high = low - tolerance, high + tolerance
    volume.low, volume.high = low, high
    volume.planes[0], volume.planes[1] = vec4(0, 0, 1, -low.z), vec4(0, 0, -1, high.z)
    volume.planes[2], volume.planes[3] = vec4(1, 0, 0, -low.x), vec4(-1, 0, 0, high.x)
    volume.planes[4], volume.planes[5] = vec4(0, 1, 0, -low.y), vec4(0, -1, 0, high.y)


@kernel
def _set_scissor(scissor: Scissor, frame: Frame, low: Vec4, high: Vec4, inset: int) -> None:
    """The pixels that reach into a box, when each is shrunk by `inset` subpixels at its two ends."""
    scissor.left = maximum((int(rounded(low.x)) + maximum(inset - 1, 0)) >> SUBPIXEL_BITS, 0)
    scissor.top = maximum((int(rounded(low.y)) + maximum(inset - 1, 0)) >> SUBPIXEL_BITS, 0)
    scissor.right = minimum((int(rounded(high.x)) - inset - 1) >> SUBPIXEL_BITS, frame.width - 1)
    scissor.bottom = minimum((int(rounded(high.y)) - inset - 1) >> SUBPIXEL_BITS, frame.height - 1)


@kernel
def _place_lighting(frame: Frame, view: ViewRecord) -> None:
    inverse = view.unproject
    invert(inverse, view.matrix)
    span = float(frame.width * SUBPIXELS)
    middle = apply(inverse, vec4(0.5 * span, 0.5 * frame.height * SUBPIXELS, 0.5, 1.0))
    origin = middle / middle.w
    size = largest(inverse.x) * span / magnitude(middle.w)
    if not (largest(origin) < HUGE and TINY < size < HUGE):
        origin, size = vec4(0, 0, 0, 1), 1.0
    view.origin, view.scale = origin * vec4(1, 1, 1, 0), 1.0 / size
    scale = vec4(view.scale, view.scale, view.scale, 1.0) / middle.w
    x, y = (inverse.x - view.origin * inverse.x.w) * scale, (inverse.y - view.origin * inverse.y.w) * scale
    z, w = (inverse.z - view.origin * inverse.z.w) * scale, (inverse.w - view.origin * inverse.w.w) * scale
    set_columns(view.unproject, x, y, z, w)
    # The eye is the point that the view sends to infinity along z.
    view.eye = z / z.w if magnitude(z.w) * FAR > largest(z) else direction(z)
    invert(view.axes, view.orientation)
    view.backward = direction(view.axes.z)
    view.reference_origin = to_lighting(view, view.axes.w / view.axes.w.w)


@subroutine
def prepare_view(frame: Frame, view: ViewRecord) -> None:
    window, m = frame.window, view.matrix
    width, height = float(frame.width * SUBPIXELS), float(frame.height * SUBPIXELS)
    stretch = vec4(width / (window.y - window.x), height / (window.z - window.w), 1.0, 1.0)
    corner = vec4(window.x, window.w, 0.0, 0.0)
    multiply(m, view.mapping, view.orientation)
    view.handedness = handedness(m) if stretch.x * stretch.y > 0.0 else -handedness(m)
    view.stretch = stretch
    x, y = (m.x - corner * m.x.w) * stretch, (m.y - corner * m.y.w) * stretch
    set_columns(m, x, y, (m.z - corner * m.z.w) * stretch, (m.w - corner * m.w.w) * stretch)

    band = float(GUARD_BAND * SUBPIXELS)
    least, most = vec4(-band, -band, -1e6, 1.0), vec4(width + band, height + band, 1e6, 1.0)
    first = clamp((view.clip_low - corner) * stretch, least, most)
    second = clamp((view.clip_high - corner) * stretch, least, most)
    low, high = minimum(first, second), maximum(first, second)
    _set_volume(view.box, low, high)
    _set_volume(view.guard, vec4(least.x, least.y, low.z, 1.0), vec4(most.x, most.y, high.z, 1.0))
    _set_scissor(view.centers, frame, low, high, HALF_PIXEL)
    _set_scissor(view.touched, frame, low, high, 0)
    if bits_of(view.clip_low > view.clip_high):
        view.centers.right = view.touched.right = -1
    _place_lighting(frame, view)


@kernel
def to_lighting(view: ViewRecord, point: Vec4) -> Vec4:
    """A point of the world in lighting coordinates."""
    return clamp((point - view.origin) * view.scale, -FAR, FAR)


@kernel
def is_out_of_view(frame: Frame, view: ViewRecord, world: Matrix, low: Vec4, high: Vec4, margin: float) -> bool:
    """Whether nothing in a box can show, if it reaches `margin` pixels further on the raster."""
    half = (high - low) * 0.5 + (magnitude(high) + magnitude(low)) * 1e-12
    m = view.matrix
    center = apply(m, apply(world, (low + high) * 0.5))
    x, y, z = apply(m, world.x) * half.x, apply(m, world.y) * half.y, apply(m, world.z) * half.z
    reach = margin * SUBPIXELS
    slack = vec4(SUBPIXELS, SUBPIXELS, 1e-6, 0.0)
    least = maximum(view.box.low, vec4(-reach, -reach, -HUGE, 1.0)) - slack
    most = minimum(view.box.high, vec4(frame.width * SUBPIXELS + reach, frame.height * SUBPIXELS + reach, HUGE, 1.0))
    most += slack
    above = center - least * center.w
    above += magnitude(x - least * x.w) + magnitude(y - least * y.w) + magnitude(z - least * z.w)
    below = most * center.w - center
    below += magnitude(x - most * x.w) + magnitude(y - most * y.w) + magnitude(z - most * z.w)
    return (bits_of(above < 0.0) | bits_of(below < 0.0)) & XYZ != 0
