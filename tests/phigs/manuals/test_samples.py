"""The gallery's pictures are visually reviewed regression images.

A match shows that nothing has changed, not that it is right. `python -m samples.gallery` redraws them.
"""

import collections
import re
import runpy

import numpy as np
import pytest
from PIL import Image

import phigs
from phigs import elements as el
from phigs.testing import assert_image_matches
from samples import gallery, molecule


@pytest.mark.parametrize("sample", gallery.SAMPLES)
def test_the_committed_pictures_and_archives_are_what_the_sample_draws(sample, tmp_path):
    for archive in gallery.archived(sample, tmp_path):
        kept = gallery.ARCHIVES / archive.name
        assert kept.exists() == (archive.stat().st_size <= gallery.LARGEST_KEPT)
        for source in (archive, kept) if kept.exists() else (archive,):
            # The last bit of a sine differs between machines, and can move the odd pixel of an edge.
            picture = gallery.IMAGES / f"{archive.stem}.png"
            assert_image_matches(gallery.replay(source), picture, tolerance=1, outliers=8, refresh=False)


def test_the_gallery_leaves_out_no_sample():
    programs = {path.stem for path in gallery.ARCHIVES.parent.glob("*.py") if "def build(" in path.read_text("utf-8")}
    page = (gallery.IMAGES.parent / "gallery.md").read_text("utf-8")
    assert programs == set(gallery.SAMPLES) == set(re.findall(r"samples/(\w+)\.py", page))
    assert all((gallery.IMAGES / name).exists() for name in re.findall(r"images/([\w-]+\.png)", page))


def test_a_sample_runs_on_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(gallery.ARCHIVES.parent / "cued_cube.py", run_name="__main__")
    with Image.open("out/cued-cube-scaled.png") as image:
        np.testing.assert_array_equal(image, gallery.replay("out/cued-cube-scaled.phigs").pixels)


def test_the_molecule_has_the_bonds_of_buckminsterfullerene():
    atoms, bonds = [], collections.defaultdict(list)
    for visit in phigs.trace(molecule.build().store, "C60"):
        if visit.element == el.ExecuteStructure("carbon"):
            atoms.append(visit.transform[:3, 3])
        elif visit.structure == "C60" and type(visit.element) is el.ExecuteStructure:
            for end in (-0.5, 0.5):
                atom = np.linalg.norm(atoms - (visit.transform @ (0, end, 0, 1))[:3], axis=1).argmin()
                bonds[atom].append(visit.element.structure)
    assert [sorted(each) for each in bonds.values()] == [["double bond", "single bond", "single bond"]] * 60
    assert np.linalg.norm(atoms, axis=1) == pytest.approx(3.55, abs=0.01)  # the measured radius, in ångströms
