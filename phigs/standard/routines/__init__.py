"""The routines of the standard. Importing this package declares them all, in `ROUTINES`.

In reading order:

- `control`: opening and closing, updating, posting, error handling and metafiles
- `primitives`: the output primitives of PHIGS
- `attributes`: the elements that set attributes
- `colors`: the elements that set colors, and the color models
- `modeling`: modeling transformations and clipping
- `structures`: editing, deleting, and asking what a structure holds
- `tables`: a workstation's patterns, colors and filters
- `viewing`: views, and the workstation transformation
- `searches`: paths, element search and spatial search
- `archives`: archive files
- `facilities`: inquiries into the description tables
- `measures`: what each class of input device measures, and its data record
- `input`: setting up, reading and asking about input devices
- `lighting`: PHIGS PLUS: lights, reflectance, shading and depth cueing
- `with_data`: PHIGS PLUS: primitives with data
- `splines`: PHIGS PLUS: curves and surfaces
- `mappings`: PHIGS PLUS: data mapping and color mapping
- `bundles`: the bundle tables of PHIGS and of PHIGS PLUS
- `extensions`: a few routines of OpenPHIGS
"""

from phigs.standard.routine import ROUTINES
from phigs.standard.routines import (  # noqa: F401
    archives,
    attributes,
    bundles,
    colors,
    control,
    extensions,
    facilities,
    input,
    lighting,
    mappings,
    modeling,
    primitives,
    searches,
    splines,
    structures,
    tables,
    viewing,
    with_data,
)

__all__ = ["ROUTINES"]
