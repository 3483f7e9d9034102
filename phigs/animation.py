"""Pictures in sequence, as one file."""

import io
import itertools
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, BinaryIO

import numpy as np

from phigs.errors import InvalidValueError, PhigsError, how_to_install
from phigs.files import FilePath, as_path, atomic_write
from phigs.many_frames import Rendered
from phigs.workstation import Frame
from traversal.values import fields
from traversal.values.fields import checked

if TYPE_CHECKING:
    from PIL.Image import Image

FORMATS = {".webp": "WEBP", ".png": "PNG", ".apng": "PNG", ".gif": "GIF", ".mp4": "MP4"}
_MOST_FPS = {"WEBP": 90, "PNG": 90, "GIF": 50, "MP4": 240}  # browsers slow down a frame that lasts 10 ms or less
_BT_601, _LIMITED = 6, 1  # as FFmpeg numbers a color matrix and a range of levels
_LARGEST_WEBP = 16383
_PALETTE_FRAMES = 8  # of a GIF, from which its one palette is chosen


def save_animation(path: FilePath, frames: Iterable[Any], fps: float = 20) -> None:
    """Write pictures as one looping animation, in the format that the extension names.

    `frames` are `Frame`s, the results of `render_many`, Pillow images or uint8 arrays, all of one size. They
    are taken one at a time, so they may come from a generator that edits and draws. `fps` is frames a second.

    ".webp" and ".png" (or ".apng") keep every pixel and a transparent background. ".gif" has 255 colors.
    ".mp4" is H.264, needs the "video" extra, and repeats the last row or column if the size is odd.

    Raises `InvalidValueError` for frames or a rate that the format cannot hold, and `FileError` if the file
    cannot be written. After any error, a file that was at `path` is as it was.

    >>> import phigs, tempfile
    >>> scene = phigs.open_scene(phigs.shapes.cone(), size=(32, 24))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save_animation(f"{folder}/cone.webp", phigs.render_many(scene, turntable=4))
    """
    path = as_path(path)
    kind = animation_format(path.name, fps)
    images = _images(checked("frames", fields.items, frames), kind)
    with atomic_write(path) as stream:
        {"GIF": _write_gif, "MP4": _write_mp4}.get(kind, _write_lossless)(stream, images, float(fps), kind)


def animation_format(name: str, fps: float) -> str:
    """The format that a file's name asks for. Raises an error unless it can be written, and at that rate."""
    kind = FORMATS.get(as_path(name).suffix.lower())
    if kind is None:
        raise InvalidValueError(f"the name of an animation must end in {', '.join(FORMATS)}, not {name!r}")
    checked(f"fps for {kind}", fields.number_in(0.02, _MOST_FPS[kind]), fps)
    if kind == "MP4":
        try:
            import av  # noqa: F401
        except ImportError:
            raise PhigsError(f"MP4 is an extra; {how_to_install('video')}") from None
    return kind


def _image(frame: Any) -> "Image":
    from PIL import Image

    if isinstance(frame, Frame | Rendered):
        return frame.image()
    if isinstance(frame, Image.Image):
        return frame.copy()  # the caller may draw the next frame on it
    is_raster = isinstance(frame, np.ndarray) and frame.ndim > 1 and frame.shape[2:] in ((), (3,), (4,))
    if is_raster and frame.dtype == np.uint8 and frame.size:
        return Image.fromarray(frame.copy())
    raise fields.refuse("a Frame, a Rendered, a Pillow image or a uint8 array of gray, RGB or RGBA", frame)


def _images(frames: Iterable[Any], kind: str) -> Iterator["Image"]:
    size = None
    for number, frame in enumerate(frames):
        image = checked(f"frame {number}", _image, frame)
        size = size or image.size
        if image.size != size:
            raise InvalidValueError("frame {} is {}×{}, but the first is {}×{}".format(number, *image.size, *size))
        if kind == "WEBP" and max(size) > _LARGEST_WEBP:
            raise InvalidValueError(f"WebP holds at most {_LARGEST_WEBP} pixels on a side; try .png")
        yield image
    if size is None:
        raise InvalidValueError("an animation needs at least one frame")


def _durations(count: int, fps: float, tick: int) -> list[int]:
    """Milliseconds for each frame, in whole ticks, rounded so that the errors do not add up."""
    starts = [round(1000 / tick * number / fps) * tick for number in range(count + 1)]
    return [end - start for start, end in itertools.pairwise(starts)]


def _write_lossless(stream: BinaryIO, images: Iterable["Image"], fps: float, kind: str) -> None:
    frames = list(images)
    mode = "RGBA" if any(image.has_transparency_data for image in frames) else "RGB"
    first, *rest = (image if image.mode == mode else image.convert(mode) for image in frames)
    options = {"lossless": True, "quality": 25, "method": 2} if kind == "WEBP" else {"compress_level": 4}
    first.save(
        stream, kind, save_all=True, append_images=rest, loop=0, duration=_durations(len(frames), fps, 1), **options
    )


def _write_gif(stream: BinaryIO, images: Iterable["Image"], fps: float, kind: str) -> None:
    frames, options = list(images), {}
    transparent = any(image.has_transparency_data for image in frames)
    if transparent or any(image.mode != "P" for image in frames):
        palette = _palette(frames)
        for number, image in enumerate(frames):  # in place, so that only one is ever held in full color
            frames[number] = _quantized(image, palette, transparent)
        options = {"transparency": 255, "disposal": 2} if transparent else {}
    durations = _durations(len(frames), fps, 10)
    frames[0].save(
        stream, kind, save_all=True, append_images=frames[1:], loop=0, duration=durations, optimize=False, **options
    )


def _palette(frames: Sequence["Image"]) -> "Image":
    """One for all the frames, since a palette each would flicker."""
    from PIL import Image

    samples = frames[:: -(-len(frames) // _PALETTE_FRAMES)]
    sheet = np.concatenate([np.asarray(image.convert("RGB")) for image in samples])
    return Image.fromarray(sheet).quantize(255, Image.Quantize.MEDIANCUT)


def _quantized(image: "Image", palette: "Image", transparent: bool) -> "Image":
    from PIL import Image

    indexed = image.convert("RGB").quantize(palette=palette, dither=Image.Dither.NONE)
    if transparent:
        indexed.putpalette(bytes(palette.getpalette() or ()).ljust(768, b"\0"))
        indexed.paste(255, mask=image.convert("RGBA").getchannel("A").point(lambda alpha: 255 * (alpha < 128)))
    return indexed


def _write_mp4(stream: BinaryIO, images: Iterable["Image"], fps: float, kind: str) -> None:
    import av

    encoded = io.BytesIO()  # the container goes back to finish its header, which a pipe would not allow
    with av.open(encoded, "w", format="mp4") as container:
        video = container.add_stream("libx264", Fraction(fps).limit_denominator(1001), {"crf": "18"})
        codec = video.codec_context
        # Untagged, a player guesses the color matrix from the picture's size. This is the one that PyAV converts by.
        codec.pix_fmt, codec.colorspace, codec.color_range = "yuv420p", _BT_601, _LIMITED
        for number, image in enumerate(images):
            rgba = np.asarray(image.convert("RGBA"))
            if rgba[..., 3].min() < 255:
                raise InvalidValueError("MP4 cannot hold a transparent background; try .webp")
            rgb = np.pad(rgba[..., :3], ((0, image.height % 2), (0, image.width % 2), (0, 0)), "edge")
            if number == 0:
                codec.height, codec.width = rgb.shape[:2]
            container.mux(video.encode(av.VideoFrame.from_ndarray(rgb, "rgb24")))
        container.mux(video.encode())
    stream.write(encoded.getbuffer())
