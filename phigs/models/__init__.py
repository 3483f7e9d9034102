"""Model files in and out. In reading order:

- `model_tree`, `rig`: what a reader makes of a file: nodes, parts and materials, and what moves them.
- `readers`: one for each format.
- `normals`, `texturing`, `structures`: from that tree to elements.
- `studio`: lights and a camera for a scene that has none.
- `model`, `importing`: `import_model`, and the scene that it returns.
- `writers`, `exporting`: `export_model`.
- `inputs`: keeping what is written away from the files that a model names.
- `colors`, `precision`: sRGB and linear light, and when single precision is too little.
"""

from phigs.models.exporting import export_model
from phigs.models.importing import find_structure, import_model, is_model
from phigs.models.model import Model

__all__ = ["Model", "export_model", "find_structure", "import_model", "is_model"]
