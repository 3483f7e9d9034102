"""A workstation, and the pictures that it makes.

- `workstation`: a device with its settings and the structures posted to it.
- `attributes`: those settings and tables as checked attributes and mappings.
- `frame`: one rendered picture.
"""

from phigs.workstation.frame import Frame
from phigs.workstation.workstation import Workstation

__all__ = ["Frame", "Workstation"]
