"""Color mapping, against the same picture recolored afterward."""

import numpy as np
import pytest

import phigs
from phigs import elements as el

SQUARE = el.Polygon([(0, 0, 0), (1, 0, 0.3), (1, 1, 1), (0, 1, 0.7)], colors=["red", "lime", "blue", "white"])
LEVELS = np.array([(0, 0.2, 1, 0.6), (1, 0.4, 0.8, 0), (0.2, 0, 0.6, 1)])


def workstation_of(*elements):
    workstation = phigs.Workstation(phigs.Store.from_structures({1: elements}), (40, 40), hints=False)
    workstation.post(1)
    return workstation


@pytest.mark.parametrize("weights", [None, (3, 6, 1)])
def test_the_color_is_mapped_after_lighting_and_depth_cueing(weights):
    light = el.SetLightSourceRepresentation(1, phigs.DirectionalLight(1.0, (0, 0, -1))), el.SetLightSourceState([1])
    workstation = workstation_of(*light, el.SetDepthCueMode("linear"), el.SetColorMappingIndex(3), SQUARE)
    before = workstation.render().rgb / 255
    workstation.color_mappings[3] = phigs.ColorMapping(*LEVELS, weights)
    places = 4 * (before if weights is None else (before @ weights / 10)[..., None].repeat(3, axis=2))
    expected = 255 * LEVELS[range(3), np.minimum(places.astype(int), 3)]
    clear = abs(places - places.round()) > 0.02  # of a step, where rounding to bytes could not have moved it
    assert len(np.unique(places[clear].astype(int))) > 1
    assert (workstation.render().rgb[clear] == expected[clear].round()).all()


def test_an_indexed_color_is_mapped_and_the_background_is_not(tmp_path):
    workstation = workstation_of(el.SetLineColor(2), el.Polyline([(0, 0.51), (1, 0.51)]))
    workstation.color_mappings[0] = phigs.ColorMapping([1, 0], [1], [0])
    phigs.save(tmp_path / "a.phigs", workstation.store, workstation)
    for each in (workstation, phigs.load(tmp_path / "a.phigs").workstation):
        assert np.unique(each.render().rgb.reshape(-1, 3), axis=0).tolist() == [[0, 0, 0], [0, 255, 0]]


@pytest.mark.parametrize("arguments", [([], [0], [0]), ([2], [0], [0]), ([0], [0], [0], (0, 0, 0))])
def test_a_mapping_that_means_nothing_is_refused(arguments):
    with pytest.raises(phigs.InvalidValueError):
        phigs.ColorMapping(*arguments)
