"""Model files in and out."""

from phigs.models.exporting import export_model
from phigs.models.importing import SUFFIXES, find_structure, import_model, open_scene

__all__ = ["SUFFIXES", "export_model", "find_structure", "import_model", "open_scene"]
