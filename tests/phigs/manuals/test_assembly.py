import numpy as np

from samples import assembly, gallery
from tests.phigs.workstation.hardcopy import viewers


def test_the_committed_pdf_is_what_the_sample_draws():
    fresh = viewers.saved(assembly.build().render(), "pdf")
    assert b"/Image" not in fresh
    ours, kept = (viewers.poppler(data, 1) for data in (fresh, (gallery.IMAGES / "assembly.pdf").read_bytes()))
    assert (np.abs(ours - kept.astype(int)).max(axis=2) > 64).sum() < 50
