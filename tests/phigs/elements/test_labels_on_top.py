import numpy as np
import pytest

import phigs
from phigs import elements as el
from tests.scenes import workstation


@pytest.mark.parametrize("projection", ["perspective", "parallel"])
@pytest.mark.parametrize("clips", [False, True])
def test_a_label_on_top_is_whole_on_a_surface_that_is_drawn_after_it(projection, clips):
    ball = el.SetInteriorColor("blue"), phigs.shapes.sphere(1)
    camera = phigs.Camera.framing([(-1, -1, -1), (1, 1, 1)], (0, 0, -1), projection=projection)
    look = el.SetAnnotationHeight(0.1), el.SetAnnotationStyle("lead-line")

    def ink(on_top, *others):
        label = el.AnnotationText((-0.8, 0, 0.6), "WEST", (0.05, 0.05), on_top)
        frame = workstation(*look, label, *others, size=(96, 96), camera=camera.replace(clip_front=clips)).render()
        return frame.rgb[..., 0] > 0

    assert ink(False, *ball).sum() < ink(False).sum() / 2
    assert np.array_equal(ink(True, *ball), ink(False))
