"""What the rasterizer checks of silhouettes and sections. Their pictures are tested with their elements."""

import numpy as np
import pytest

from raster.errors import InvalidValueError
from raster.geometry import Geometry
from raster.style import SectionPart, Style

OUTLINE = {"facets": np.array([0]), "facet_normals": np.eye(3)[:2], "anchors": np.array([0, 1])}


@pytest.mark.parametrize(("neighbors", "arrays"), [([2], OUTLINE), ([~2], OUTLINE), ([1, 1], OUTLINE), ([0], {})])
def test_a_neighbor_must_be_a_facet_of_an_outline(neighbors, arrays):
    with pytest.raises(InvalidValueError, match="neighbor"):
        _ = Geometry(np.eye(3), np.array([(0, 1)]), neighbors=np.array(neighbors), **arrays).address


@pytest.mark.parametrize("plane", [-1, 1])
def test_a_section_must_be_by_one_of_the_planes(plane):
    with pytest.raises(InvalidValueError, match="clip planes"):
        _ = Style(clip_planes=((0, 0, 1, 0),), section=(plane, SectionPart.FILL)).address
