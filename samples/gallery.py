"""Redraw the pictures of the manual. Each scene is saved and loaded first, so a picture is an archive's replay."""

import importlib
import shutil
import tempfile
from pathlib import Path

import phigs
from samples import assembly
from samples.output import named

SAMPLES = (
    "robot",
    "molecule",
    "assembly",
    "style_sheet",
    "icosahedron",
    "cued_cube",
    "color_ramps",
    "bit_planes",
    "line_on_line",
    "two_sided",
    "vase",
    "courtyard",
    "ripples",
)
PRINTED = ("assembly",)  # these are PDF files too
IMAGES = Path(__file__).parents[1] / "docs" / "images"
ARCHIVES = Path(__file__).parent / "archives"
LARGEST_KEPT = 100_000  # bytes of an archive


def archived(sample: str, folder: Path) -> list[Path]:
    """Build a sample's scenes, and save each in a folder."""
    scenes = named(sample, importlib.import_module(f"samples.{sample}").build())
    for name, workstation in scenes.items():
        phigs.save(folder / f"{name}.phigs", workstation.store, workstation)
    return [folder / f"{name}.phigs" for name in scenes]


def replay(archive: Path) -> phigs.Frame:
    workstation = phigs.load(archive).workstation
    assert workstation is not None
    return workstation.render()


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    ARCHIVES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        for sample in SAMPLES:
            for archive in archived(sample, Path(folder)):
                picture = IMAGES / f"{archive.stem}.png"
                replay(archive).image().save(picture, optimize=True)
                print(picture)
                if archive.stem in PRINTED:
                    replay(archive).save(picture.with_suffix(".pdf"))
                if archive.stat().st_size <= LARGEST_KEPT:
                    shutil.copy(archive, ARCHIVES)
    flange = phigs.drawing_sheet(assembly.build().store, "flange", dashed=True, sections={"z": None})
    flange.render().image().save(IMAGES / "sheet.png", optimize=True)


if __name__ == "__main__":
    main()
