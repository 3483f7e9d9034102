"""Where frames go: names that cannot collide, and the files themselves."""

import itertools
import os
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from string import Formatter

import phigs
from phigs.animation import animation_format, save_animation
from phigs.cli.terminal import say, writing_stdout
from phigs.files import atomic_write, file_errors
from phigs.many_frames import MAX_TURNTABLE
from phigs.models.inputs import Inputs
from phigs.workstation.formats import VECTOR, check_options, encoded, file_format
from phigs.workstation.hardcopy.page import Layout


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
    """`output` is a file, a folder, a pattern with {name} and {frame}, or "-" for standard output.

    `frames` is the most that each file can give, or None for one still picture of each.
    """

    def __init__(
        self,
        output: str,
        files: Sequence[Path],
        frames: int | None,
        transparent: bool,
        fps: float,
        animate: bool,
        layout: Layout,
    ) -> None:
        self.inputs, self.names, self.fps = Inputs(files), distinct_names(files), fps
        self.to_stdout = output == "-"
        if self.to_stdout and (len(files) > 1 or frames or animate):
            raise phigs.InvalidValueError("only a single frame can go to standard output")
        path = Path(output)
        is_folder = os.path.isdir(path)  # noqa: PTH112
        is_device = os.path.exists(path) and not (is_folder or path.is_file())  # noqa: PTH110
        if is_folder:  # its braces are its own
            path = Path(output.replace("{", "{{").replace("}", "}}"))
        if is_folder or output.endswith(("/", os.sep)) or not (path.suffix or is_device):
            path = path / "{name}.png"
        suffix = path.suffix.lower() or ".png"
        given = _fields(str(path), {"name": self.names, "frame": range(frames or 1)})
        implied = frames is not None and suffix in (".gif", ".apng") and "frame" not in given
        self.animated = animate or implied or suffix == ".mp4"
        if self.animated and "frame" in given:
            raise phigs.InvalidValueError("an animation is one file, so its name cannot have {frame}")
        self.format = animation_format(path.name, fps) if self.animated else file_format(path.name, suffix)
        check_options(self.format, transparent, layout)
        # What frames are handed over as. Other formats are made from a PNG here.
        self.drawn_as = self.format if self.format in VECTOR else "PNG"
        if self.format == "WEBP" and frames and not self.animated and "frame" not in given:
            say("writing a numbered file for each frame; --animate makes them one animation")
        self.joins_files = self.animated and frames is None  # each file is a frame of the one animation
        needed = {"name": len(files) > 1 and not self.joins_files, "frame": frames is not None and not self.animated}
        missing = "".join(f"-{{{field}}}" for field in needed if needed[field] and field not in given)
        self.pattern = str(path if is_device else path.with_stem(path.stem + missing))

    def write(self, results: Iterator[phigs.Rendered]) -> None:
        """Save the frames of one file, or of all if they are joined."""
        for result in results:
            if self.to_stdout:
                with writing_stdout():
                    sys.stdout.buffer.write(result.png)
            elif self.animated:
                save_animation(self._prepare(result), itertools.chain([result], results), self.fps)
            else:
                with atomic_write(self._prepare(result)) as stream:
                    stream.write(result.png if self.format == self.drawn_as else encoded(result.image(), self.format))

    def _prepare(self, result: phigs.Rendered) -> Path:
        """The name for a frame, in a folder that exists. It is never that of an input."""
        digits = max(len(str(result.frame_count - 1)), 3)
        values = {"name": self.names[result.source_index], "frame": result.frame_index}
        usual, parts = {"name": "", "frame": f"0{digits}"}, Formatter().parse(self.pattern)
        path = Path(
            "".join(text + (format(values[key], spec or usual[key]) if key else "") for text, key, spec, _ in parts)
        )
        self.inputs.protect_from(path)
        with file_errors("write", path):
            if not path.parent.exists():
                path.parent.mkdir(parents=True, exist_ok=True)
        return path
