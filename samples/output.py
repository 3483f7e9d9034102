"""What the samples share: naming their scenes, and writing them out."""

from pathlib import Path

import phigs

Built = phigs.Workstation | dict[str, phigs.Workstation]


def named(sample: str, built: Built) -> dict[str, phigs.Workstation]:
    """The scenes that a sample's `build` returned, by the stems of their files."""
    stem = sample.replace("_", "-")
    return {f"{stem}-{name}": each for name, each in built.items()} if isinstance(built, dict) else {stem: built}


def write(sample_file: str, built: Built) -> None:
    """Put an archive and a picture of each scene in out/."""
    Path("out").mkdir(exist_ok=True)
    for name, workstation in named(Path(sample_file).stem, built).items():
        phigs.save(f"out/{name}.phigs", workstation.store, workstation)
        workstation.render().save(f"out/{name}.png")
        print(f"out/{name}.png")
