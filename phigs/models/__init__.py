"""Model files in and out."""

from phigs.models.exporting import export_model
from phigs.models.importing import find_structure, import_model, is_model, open_scene

__all__ = ["export_model", "find_structure", "import_model", "is_model", "open_scene"]
