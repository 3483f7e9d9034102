"""A workstation, and the pictures that it makes.

- `workstation`: a device with its settings and the structures posted to it.
- `attributes`: those settings and tables as checked attributes and mappings.
- `working_settings`: where they are kept, so that editing a table does not copy it.
- `frame`: one rendered picture.
- `formats`, `hardcopy`: the files that a frame is saved as; its SVG, PDF and EPS.
- `hints`: why a first picture is empty or flat.
- `input`: its input devices, their events and scripts.
"""

from phigs.workstation.frame import Frame
from phigs.workstation.workstation import Workstation

__all__ = ["Frame", "Workstation"]
