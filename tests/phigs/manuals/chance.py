"""Random cameras, transforms, lights and materials."""

import math

import numpy as np

import phigs
from phigs import elements as el
from tests.phigs.manuals.model import unit

TRANSFORMS = {"rigid": (1, 1, 1), "stretched": (1.5, 0.6, 1.1), "mirrored": (-1.2, 0.7, 1)}


def color(rng, brightest=1.0):
    return tuple(rng.uniform(0, brightest, 3).tolist())


def direction(rng):
    return unit(rng.normal(size=3))


def camera(rng, projection):
    return phigs.Camera(4 * direction(rng), up=direction(rng), field_of_view=0.7, projection=projection, near=1, far=9)


def transform(rng, kind):
    first, second = (phigs.rotate(rng.uniform(0, math.tau), direction(rng)) for _ in range(2))
    return phigs.translate(*rng.uniform(-0.2, 0.2, 3)) @ first @ phigs.scale(*TRANSFORMS[kind]) @ second


def lamp(rng, eye):
    """A place that is usually on the viewer's side of the origin."""
    return rng.uniform(2.5, 5) * unit(unit(eye) + 1.2 * direction(rng))


def surface_properties(rng, element=el.SetSurfaceProperties):
    return element(*rng.uniform(0.1, 1, 3), specular_color=color(rng), exponent=rng.uniform(1, 40))


def phigs_plus_lights(rng, eye):
    def attenuation():
        return rng.uniform(0.3, 1.2), rng.uniform(0, 0.3)

    spot = lamp(rng, eye)
    aim, exponent, spread = 0.6 * direction(rng) - spot, rng.uniform(0, 12), rng.uniform(0.2, 0.8)
    return [
        phigs.AmbientLight(color(rng, 0.4)),
        phigs.DirectionalLight(color(rng, 0.7), -lamp(rng, eye)),
        phigs.PositionalLight(color(rng, 0.7), lamp(rng, eye), attenuation()),
        phigs.SpotLight(color(rng, 0.9), spot, aim, exponent, spread, attenuation()),
    ]


def material(rng):
    return {
        "emission": color(rng, 0.15),
        "ambient": color(rng, 0.6),
        "diffuse": color(rng),
        "specular": color(rng),
        "shininess": rng.uniform(1, 60),
    }


def iris_lights(rng, eye):
    """A distant light, a local one, and a spot whose position has a w other than 1."""
    spot = lamp(rng, eye)
    positions = (*lamp(rng, eye), 0), (*lamp(rng, eye), 1), (*(2 * spot), 2)
    cones = (0, 180), (0, 180), (rng.uniform(0, 12), rng.uniform(12, 45))
    return [
        {
            "ambient": color(rng, 0.2),
            "lcolor": color(rng, 0.8),
            "position": position,
            "spotdirection": 0.6 * direction(rng) - spot,
            "spotlight": cone,
        }
        for position, cone in zip(positions, cones, strict=True)
    ]


def lighting_model(rng, **properties):
    return {
        "ambient": color(rng, 0.4),
        "attenuation": (rng.uniform(0.2, 1.2), rng.uniform(0, 0.25)),
        "localviewer": bool(rng.integers(2)),
        "twoside": bool(rng.integers(3)),
        "half_angle": bool(rng.integers(2)),
    } | properties


def bindings(front, back, lights, model):
    """The elements that define and bind all of these."""
    elements = [el.LmDef("lmodel", 1, **model), el.LmBind("lmodel", 1)]
    for index, (target, definition) in enumerate({"material": front, "backmaterial": back}.items(), 1):
        elements += el.LmDef("material", index, **definition), el.LmBind(target, index)
    for number, light in enumerate(lights):
        elements += el.LmDef("light", number + 1, **light), el.LmBind(f"light{number}", number + 1)
    return elements


def carried(light, matrix):
    """A light definition with its position and direction transformed."""
    return light | {
        "position": matrix @ np.array(light["position"]),
        "spotdirection": matrix[:3, :3] @ light["spotdirection"],
    }
