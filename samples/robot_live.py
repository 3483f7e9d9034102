"""The robot arm in a browser: sliders turn its joints, and a click paints a part.

python -m samples.robot_live
"""

import argparse
from math import radians
from pathlib import Path

import phigs
from phigs import elements as el
from samples import robot

JOINTS = {"Waist": ("y", -8), "Shoulder": ("z", 14), "Elbow": ("z", -92), "Wrist": ("z", -62)}  # axis and degrees
PAINTS = {"Blue": "#2f7dff", "Green": "#2fbf71", "White": "#e8ecf2", "Orange": "#ff8a1e"}


def operate(workstation: phigs.Workstation) -> None:
    """Follow the controls until the operator gives a break."""
    store, controls = workstation.store, workstation.input
    for name, (_, degrees) in JOINTS.items():
        controls.valuator(name, -150, 150, degrees, mode="event")
    palette = controls.choice("Paint", PAINTS.keys(), paint := "Blue", mode="event")
    brush = controls.pick("Brush", mode="event", echo=False)

    for device, value, _ in controls.events():
        if device is palette:
            paint = value or paint
        elif device is not brush:
            turn = phigs.rotate(radians(value), JOINTS[device.name][0])
            store.replace_after(device.name.lower(), "angle", el.SetLocalTransform(turn))
        elif value is not None:
            recolor(store, *value.path[-1], PAINTS[paint])


def recolor(store: phigs.Store, structure: int | str, position: int, color: str) -> None:
    """Replace the color that a structure sets for the primitive at a position."""
    setter = store.search(structure, el.SetInteriorColor, start=position, direction="backward")
    if setter is not None:
        with store.open(structure, "replace") as s:
            s.pointer = setter
            s.add(el.SetInteriorColor(color))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--record", metavar="SCRIPT", help="write what you do to a script")
    parser.add_argument("--play", metavar="SCRIPT", help="follow a script, with no browser")
    options = parser.parse_args()

    workstation = robot.build()
    if options.play:
        workstation.input.play(options.play)
    else:
        phigs.view(workstation, live=True)
        print("Press Break in the page to finish.")
    if options.record:
        workstation.input.record(options.record)
    operate(workstation)

    Path("out").mkdir(exist_ok=True)
    workstation.render().save("out/robot-live.png")
    print("out/robot-live.png")


if __name__ == "__main__":
    main()
