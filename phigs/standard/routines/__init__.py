"""The routines of the standard. Importing this package declares them all, in `ROUTINES`.

In reading order:

- `control`: opening and closing, updating, posting, error handling and metafiles
- `primitives`: the output primitives of PHIGS
- `attributes`: the elements that set attributes
- `colors`: the elements that set colors, and the color models
- `modeling`: modeling transformations and clipping
- `structures`: editing, deleting, and asking what a structure holds
- `tables`: a workstation's bundles, patterns, colors and filters
- `viewing`: views, and the workstation transformation
- `searches`: paths, element search and spatial search
- `archives`: archive files
- `facilities`: inquiries into the description tables
- `measures`: what each class of input device measures, and its data record
- `input`: setting up, reading and asking about input devices
- `lighting`: PHIGS PLUS: lights, reflectance, shading and depth cueing
- `with_data`: PHIGS PLUS: primitives with data
"""

from phigs.standard.routine import ROUTINES
from phigs.standard.routines import (  # noqa: F401
    archives,
    attributes,
    colors,
    control,
    facilities,
    input,
    lighting,
    modeling,
    primitives,
    searches,
    structures,
    tables,
    viewing,
    with_data,
)

__all__ = ["ROUTINES"]
