"""The few routines of OpenPHIGS, outside the standard, that its programs call."""

import itertools

from phigs.standard.errors import OTHER_ERROR, error
from phigs.standard.routine import routine
from phigs.standard.routines.tables import COLORS
from phigs.standard.screens import PictureFile
from phigs.standard.state import NOTHING, WORKSTATION, system

_CUBE_START, _CUBE_LEVELS = 16, (0, 0.25, 0.5, 0.75, 1)


@routine(WORKSTATION)
def set_picture_file_name(workstation: int, name: str) -> None:
    """Its suffix says what kind of file it is."""
    opened = system.workstation(workstation)
    file = getattr(opened.screen, "file", opened.screen)
    if not isinstance(file, PictureFile):
        raise error(OTHER_ERROR, f"workstation {workstation} writes no file")
    with opened.changing():
        file.name = name.rstrip(" \0")


@routine(NOTHING)
def set_hardcopy_scale_factor(workstation: int, factor: float) -> None:
    """It multiplies the size of a workstation that takes no input, from the next time that it is opened."""
    if not 0 < factor <= 32:
        raise error(OTHER_ERROR, f"a scale factor must be above 0 and at most 32, not {factor:g}")
    system.scale_factors[workstation] = factor


@routine(NOTHING)
def inquire_hardcopy_scale_factor(workstation: int) -> float:
    return system.scale_factors.get(workstation, 1)


@routine(WORKSTATION)
def load_color_cube(workstation: int) -> None:
    """125 entries from index 16, in which blue changes fastest."""
    for index, color in enumerate(itertools.product(_CUBE_LEVELS, repeat=3), _CUBE_START):
        COLORS.set(workstation, index, lambda: color)  # noqa: B023
        system.workstation(workstation).colors_as_set.pop(index, None)
