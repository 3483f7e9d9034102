"""PHIGS input: six classes of device, each in request, sample or event mode. The modules, in reading order:

- `measures`: the values that the pointing devices give.
- `setups`: how a device of each class is set up, and which values it takes.
- `devices`: one device, as a program holds it.
- `events`: the event queue.
- `script`: an operator's actions as lines of text. `player` acts them out, and `recording` writes them.
- `console`: where a program waits for its operator, who is a person at a page or a script.
- `pointing`: from pixels of the picture to points and picks.
- `panel`: all the devices of one workstation, which is `Workstation.input`.
"""

from phigs.workstation.input.console import Console, InputBreak
from phigs.workstation.input.devices import Device
from phigs.workstation.input.events import Event
from phigs.workstation.input.measures import Location, Picked, Stroke
from phigs.workstation.input.panel import Input

__all__ = ["Console", "Device", "Event", "Input", "InputBreak", "Location", "Picked", "Stroke"]
