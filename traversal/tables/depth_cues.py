"""The entries of the depth cue table."""

from raster.errors import InvalidValueError
from raster.style import BLACK
from traversal.values.color import Color
from traversal.values.fields import Fraction, Number, Switch
from traversal.values.value import Value, default


def check_planes(zfront: float, zback: float) -> None:
    if zfront < zback:
        raise InvalidValueError(f"zfront {zfront:g} is behind zback {zback:g}; z = 1 is the front")


class DepthCue(Value):
    """Fades primitives toward `color` with depth in NPC, where z = 1 is the front.

    A primitive keeps the share `sfront` of its own color at `zfront` and before it, and `sback` at `zback`
    and behind it. In a perspective view NPC depth is not linear in distance.
    """

    zfront: Number = 1.0
    zback: Number = 0.0
    sfront: Fraction = 1.0
    sback: Fraction = 0.0
    color: Color = default(BLACK)
    enabled: Switch = True

    def _check(self) -> None:
        check_planes(self.zfront, self.zback)
