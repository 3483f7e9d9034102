"""Where frames go: names that cannot collide, and the files themselves."""

import io
import os
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from string import Formatter

from PIL import Image

import phigs
from phigs.cli.terminal import writing_stdout
from phigs.files import atomic_write, file_errors
from phigs.many_frames import MAX_TURNTABLE
from phigs.models.inputs import Inputs

_WITH_ALPHA = ("PNG", "WEBP", "TIFF", "TGA", "GIF", "AVIF")
_PALETTE_FRAMES = 8  # of an animation, from which its one palette is chosen


def distinct_names(files: Sequence[Path]) -> list[str]:
    """Each file's stem, with its extension and then a number where that is needed, in any letter case.

    >>> distinct_names([Path(name) for name in ("a.obj", "b.obj", "b.stl", "old/B.stl")])
    ['a', 'b-obj', 'b-stl', 'B-stl-2']
    """
    stems = Counter(file.stem.casefold() for file in files)
    taken = {stem for stem, count in stems.items() if count == 1}
    names, repeats = [], Counter[str]()
    for file in files:
        name = file.stem
        if stems[name.casefold()] > 1:
            name = wanted = f"{file.stem}-{file.suffix[1:]}".removesuffix("-")
            while name.casefold() in taken:
                repeats[wanted] += 1
                name = f"{wanted}-{repeats[wanted] + 1}"
            taken.add(name.casefold())
        names.append(name)
    return names


def _fields(pattern: str, values: dict[str, Sequence[object]]) -> set[str]:
    """The fields of a pattern. Each must be known, and keep its `values` apart."""
    found = set()
    try:
        for _, field, spec, conversion in Formatter().parse(pattern):
            if field is None:
                continue
            if field not in values or conversion:
                raise ValueError("its fields can be {name} and {frame}, with a format as in {frame:04d}")
            some = values[field][:MAX_TURNTABLE]
            if len({format(value, spec or "") for value in some}) < len(some):
                raise ValueError(f"{{{field}:{spec}}} would give several pictures one name")
            found.add(field)
    except ValueError as error:
        raise phigs.InvalidValueError(f"cannot name pictures after {pattern!r}: {error}") from None
    return found


class Outputs:
    """`output` is a file, a folder, a pattern with {name} and {frame}, or "-" for standard output."""

    def __init__(
        self, output: str, files: Sequence[Path], turntable: int | None, transparent: bool, fps: float
    ) -> None:
        self.inputs, self.names, self.turntable, self.fps = Inputs(files), distinct_names(files), turntable, fps
        self.to_stdout = output == "-"
        if self.to_stdout and (len(files) > 1 or turntable):
            raise phigs.InvalidValueError("only a single frame can go to standard output")
        path = Path(output)
        is_folder = os.path.isdir(path)  # noqa: PTH112
        is_device = os.path.exists(path) and not (is_folder or path.is_file())  # noqa: PTH110
        if is_folder:  # its braces are its own
            path = Path(output.replace("{", "{{").replace("}", "}}"))
        if is_folder or output.endswith(("/", os.sep)) or not (path.suffix or is_device):
            path = path / "{name}.png"
        suffix = path.suffix.lower() or ".png"
        self.format = "PNG" if suffix == ".png" else Image.registered_extensions().get(suffix, "")
        if self.format != "PNG" and self.format not in Image.SAVE:
            raise phigs.InvalidValueError(f"cannot tell an image format from the name {path.name!r}; try .png")
        if transparent and self.format not in _WITH_ALPHA:
            raise phigs.InvalidValueError(f"{self.format} cannot hold a transparent background; try .png")
        given = _fields(str(path), {"name": self.names, "frame": range(turntable or 1)})
        self.animated = turntable is not None and self.format == "GIF" and "frame" not in given
        needed = {"name": len(files) > 1, "frame": turntable is not None and not self.animated}
        missing = "".join(f"-{{{field}}}" for field in needed if needed[field] and field not in given)
        self.pattern = str(path if is_device else path.with_stem(path.stem + missing))
        self._frames: list[bytes] = []

    def path(self, scene: int, frame: int) -> Path:
        digits = max(len(str((self.turntable or 1) - 1)), 3)
        values, usual = {"name": self.names[scene], "frame": frame}, {"name": "", "frame": f"0{digits}"}
        parts = Formatter().parse(self.pattern)
        return Path(
            "".join(text + (format(values[key], spec or usual[key]) if key else "") for text, key, spec, _ in parts)
        )

    def write(self, result: phigs.Rendered) -> None:
        if self.to_stdout:
            with writing_stdout():
                sys.stdout.buffer.write(result.png)
            return
        if self.animated:
            self._frames[result.frame_index :] = [result.png]
            if len(self._frames) != self.turntable:
                return
        path = self.path(result.source_index, result.frame_index)
        self.inputs.protect_from(path)
        with file_errors("write", path):
            if not path.parent.exists():
                path.parent.mkdir(parents=True, exist_ok=True)
        with atomic_write(path) as stream:
            if self.animated:
                stream.write(_animation(self._frames, self.fps))
            elif self.format == "PNG":
                stream.write(result.png)
            else:
                image = result.image()
                image.convert("RGBA" if image.has_transparency_data and self.format in _WITH_ALPHA else "RGB").save(
                    stream, self.format
                )


def _animation(frames: Sequence[bytes], fps: float) -> bytes:
    """A looping GIF. All frames share one palette, since a palette each would flicker."""
    from PIL import PngImagePlugin

    def decoded(png: bytes) -> Image.Image:
        return PngImagePlugin.PngImageFile(io.BytesIO(png))

    first, options = decoded(frames[0]), {}
    images: Iterator[Image.Image] = map(decoded, frames)
    if first.mode != "P" or first.has_transparency_data:
        samples = frames[:: -(-len(frames) // _PALETTE_FRAMES)]
        sheet = Image.new("RGB", (first.width, first.height * len(samples)))
        for row, png in enumerate(samples):
            sheet.paste(decoded(png).convert("RGB"), (0, row * first.height))
        palette = sheet.quantize(255, Image.Quantize.MEDIANCUT)
        images = (_quantized(image, palette) for image in images)
        options = {"transparency": 255, "disposal": 2} if first.has_transparency_data else {}
    stream = io.BytesIO()
    next(images).save(
        stream,
        "GIF",
        save_all=True,
        append_images=images,
        loop=0,
        duration=round(100 / fps) * 10,
        optimize=False,
        **options,
    )
    return stream.getvalue()


def _quantized(image: Image.Image, palette: Image.Image) -> Image.Image:
    indexed = image.convert("RGB").quantize(palette=palette, dither=Image.Dither.NONE)
    if image.has_transparency_data:
        indexed.putpalette(bytes(palette.getpalette() or ()).ljust(768, b"\0"))
        indexed.paste(255, mask=image.convert("RGBA").getchannel("A").point(lambda alpha: 255 * (alpha < 128)))
    return indexed
