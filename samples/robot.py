"""An articulated robot arm. Each joint is a structure that turns, draws its link, and executes the next."""

from math import radians
from pathlib import Path

import phigs
from phigs import elements as el
from phigs import rotate, scale, shapes, translate

PAINT = (
    el.SetInteriorColor("#ff8a1e"),
    el.SetSurfaceProperties(diffuse=0.85, specular=0.45, exponent=40),
)
STEEL = (
    el.SetInteriorColor("#b9c2cc"),
    el.SetSurfaceProperties(diffuse=0.7, specular=0.8, exponent=18),
)
RUBBER = (
    el.SetInteriorColor("#343a44"),
    el.SetSurfaceProperties(specular=0.25, exponent=10),
)
SIDEWAYS = rotate(radians(90), "x")  # turns a cylinder's axis from y to z


def joint(axis: str, degrees: float) -> tuple[el.Element, ...]:
    """The label lets `Store.replace_after` animate the joint."""
    return el.Label("angle"), el.SetLocalTransform(rotate(radians(degrees), axis)), el.Label("link")


def drum(radius: float, length: float) -> el.Element:
    return shapes.cylinder(radius, length, segments=48)


def add_link(store: phigs.Store, name: str, length: float, radius: float, then: str) -> None:
    """A tube along y, with a hub at its root, and the next joint at its tip."""
    with store.open(name) as s:
        s.add(el.SetLocalTransform(scale(radius * 1.35)), el.ExecuteStructure("hub"))
        s.add(*PAINT, el.SetLocalTransform(translate(0, length / 2)), drum(radius, length))
        s.add(*RUBBER, el.SetLocalTransform(translate(0, length * 0.68)), drum(radius * 1.08, length * 0.08))
        s.add(el.SetLocalTransform(translate(0, length)), el.ExecuteStructure(then))


def add_ring(store: phigs.Store, name: str, part: str, count: int, radius: float) -> None:
    with store.open(name) as s:
        for k in range(count):
            s.add(el.SetLocalTransform(rotate(radians(360 * k / count), "y") @ translate(radius, 0)))
            s.add(el.ExecuteStructure(part))


def add_robot(store: phigs.Store) -> None:
    with store.open("bolt") as s:
        s.add(*STEEL, el.SetShading("flat"), shapes.cylinder(0.11, 0.16, segments=6))
    add_ring(store, "hub bolts", "bolt", 6, 0.55)
    add_ring(store, "base bolts", "bolt", 10, 1.32)
    with store.open("hub") as s:
        s.add(el.SetLocalTransform(SIDEWAYS), *PAINT, drum(1, 1.9), *RUBBER, drum(0.82, 2.15), *STEEL, drum(0.28, 2.3))
        for side in (-1.1, 1.1):
            s.add(el.SetLocalTransform(SIDEWAYS @ translate(0, side)), el.ExecuteStructure("hub bolts"))

    with store.open("robot") as s:
        s.add(*RUBBER, el.SetLocalTransform(translate(0, 0.1)), drum(1.55, 0.2))
        s.add(el.SetLocalTransform(translate(0, 0.24)), el.ExecuteStructure("base bolts"))
        s.add(*STEEL, el.SetLocalTransform(translate(0, 0.35)), drum(0.95, 0.3))
        s.add(el.SetLocalTransform(translate(0, 0.5)), el.ExecuteStructure("waist"))
    with store.open("waist") as s:
        s.add(*joint("y", -8), el.ExecuteStructure("turret"))
    with store.open("turret") as s:
        s.add(*PAINT, el.SetLocalTransform(translate(0, 0.2)), drum(1.05, 0.4))
        s.add(el.SetLocalTransform(translate(0, 0.65)), drum(0.62, 0.6))
        s.add(el.SetLocalTransform(translate(0, 1.25)), el.ExecuteStructure("shoulder"))

    for name, degrees, link in (("shoulder", 14, "upper arm"), ("elbow", -92, "forearm"), ("wrist", -62, "palm")):
        with store.open(name) as s:
            s.add(*joint("z", degrees), el.ExecuteStructure(link))
    add_link(store, "upper arm", 3.0, 0.46, then="elbow")
    add_link(store, "forearm", 3.3, 0.36, then="wrist")
    add_link(store, "palm", 0.85, 0.27, then="gripper")

    with store.open("gripper") as s:
        s.add(*STEEL, drum(0.42, 0.16), el.SetLocalTransform(translate(0, 0.1)), el.ExecuteStructure("fingers"))
        s.add(el.SetInteriorColor("#2fb7ff"), el.SetSurfaceProperties(ambient=1.3, specular=0.9, exponent=70))
        s.add(el.SetLocalTransform(translate(0, 0.78)), shapes.sphere(0.5, segments=48, rings=24))
    add_ring(store, "fingers", "finger", 3, 0.32)
    with store.open("finger") as s:
        for degrees in (-32, 58):
            s.add(el.SetLocalTransform(rotate(radians(degrees), "z"), "pre"), el.ExecuteStructure("phalanx"))
            s.add(el.SetLocalTransform(translate(0, 0.62), "pre"))
    with store.open("phalanx") as s:
        s.add(*RUBBER, el.SetLocalTransform(SIDEWAYS), drum(0.1, 0.26))
        s.add(*STEEL, el.SetLocalTransform(translate(0, 0.31)), shapes.box((0.12, 0.62, 0.18)))


def build() -> phigs.Workstation:
    store = phigs.Store()
    add_robot(store)
    with store.open("floor") as s:
        s.add(el.DoDepthCue(0.55, 0.05, 1, 0, "rgb", "#14181f"), el.DoDepthCueSwitch(True))
        s.add(
            el.SetSurfaceProperties(ambient=0.6),
            el.SetInteriorColor("#46505f"),
            el.SetLightSourceState(on=[5], off=[2, 3, 4]),
        )
        s.add(el.SetEdgeFlag(True), el.SetEdgeColor("#14181f"))
        s.add(el.QuadrilateralMesh([[(x, 0, -z) for x in range(-16, 17)] for z in range(-10, 17)]))
    with store.open("scene") as s:
        s.add(el.SetShading("normal"), el.SetLightSourceState(on=[1, 2, 3, 4]))
        s.add(el.ExecuteStructure("floor"), el.ExecuteStructure("robot"))

    workstation = phigs.Workstation(store, size=(960, 540), background="#14181f", antialias=True)
    workstation.lights = {
        1: phigs.AmbientLight((0.3, 0.31, 0.36)),
        2: phigs.DirectionalLight((0.9, 0.86, 0.78), direction=(0.35, -0.8, -0.7)),
        3: phigs.DirectionalLight((0.22, 0.26, 0.36), direction=(-1, 0.1, -0.3)),
        4: phigs.DirectionalLight((0.4, 0.45, 0.55), direction=(0.2, -0.5, 1)),
        5: phigs.SpotLight(1.1, position=(1, 8, 1), direction=(0, -1, -0.1), exponent=7, spread=1.4),
    }
    workstation.camera = phigs.Camera(eye=(6.5, 6.2, 12.5), target=(1.0, 2.7, 0), near=6, far=30)
    workstation.post("scene")
    return workstation


if __name__ == "__main__":
    Path("out").mkdir(exist_ok=True)
    scene = build()
    phigs.save("out/robot.phigs", scene.store, scene)
