"""XGL's depth cueing example: a wire cube that fades down a color ramp, with the ramp shown below it."""

import itertools
import math

import phigs
from phigs import elements as el
from phigs import rotate, scale, translate
from samples.output import write

RAMP_LENGTH = 128


def scene(*depth_cue: el.Element) -> phigs.Workstation:
    corners = itertools.product((-1, 1), repeat=3)
    edges = [pair for pair in itertools.combinations(corners, 2) if math.dist(*pair) == 2]
    turn = rotate(0.45, "x") @ rotate(0.5, "y") @ rotate(0.1, "z")
    store = phigs.Store()
    with store.open("cube") as s:
        s.add(el.SetLocalTransform(translate(0.5, 0.55, 0.5) @ scale(0.25, 0.25, 0.28) @ turn))
        s.add(*depth_cue, el.SetLineColor(RAMP_LENGTH - 1), el.SetLineWidth(3), el.PolylineSet(edges))
    with store.open("ramp") as s:
        s.add(el.CellArray([(0.1, 0.04), (0.9, 0.07)], [list(range(RAMP_LENGTH))]))

    workstation = phigs.Workstation(store, size=(320, 320), device="indexed")
    workstation.load_color_ramp("white", 0, RAMP_LENGTH)
    workstation.post("cube")
    workstation.post("ramp")
    return workstation


def build() -> dict[str, phigs.Workstation]:
    # The scaled cue runs the wrong way on purpose: dim at the very front, and full from a third of the way back.
    planes, factors = el.SetDepthCueReferencePlanes(0.1, 0.3), el.SetDepthCueScaleFactors(0.3, 1.0)
    return {
        "linear": scene(el.SetDepthCueMode("linear")),
        "scaled": scene(planes, factors, el.SetDepthCueMode("scaled")),
    }


if __name__ == "__main__":
    write(__file__, build())
