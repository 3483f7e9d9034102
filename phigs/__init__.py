"""A PHIGS structure store: build structures, traverse them, draw them, archive them."""

from phigs import elements, shapes, testing
from phigs.archive import Archive, ArchiveReport, Difference, check, diff, load, salvage, save
from phigs.batch import Rendered, render_many
from phigs.converting import convert
from phigs.errors import (
    ArchiveError,
    ConflictError,
    CycleError,
    FileError,
    InvalidValueError,
    LimitError,
    ModelError,
    PhigsError,
    PhigsWarning,
    StructureNotFoundError,
)
from phigs.frame import Frame
from phigs.models import export_model, import_model, open_scene
from phigs.queries import bounds, spatial_search, text_extent, trace
from phigs.scene import Scene
from phigs.store import Editor, Store
from phigs.viewing import view
from phigs.workstation import Workstation
from traversal.devices import facilities
from traversal.entries import (
    AmbientLight,
    ColorProcessing,
    DepthCue,
    DirectionalLight,
    EdgeBundle,
    Filter,
    Headlight,
    InteriorBundle,
    LineBundle,
    MarkerBundle,
    PositionalLight,
    SpotLight,
    TextBundle,
)
from traversal.picture import Pick
from traversal.state import State
from traversal.trace import Visit
from traversal.transforms import rotate, scale, translate
from traversal.views import Camera, View, view_mapping, view_orientation

__all__ = [
    "AmbientLight",
    "Archive",
    "ArchiveError",
    "ArchiveReport",
    "Camera",
    "ColorProcessing",
    "ConflictError",
    "CycleError",
    "DepthCue",
    "Difference",
    "DirectionalLight",
    "EdgeBundle",
    "Editor",
    "FileError",
    "Filter",
    "Frame",
    "Headlight",
    "InteriorBundle",
    "InvalidValueError",
    "LimitError",
    "LineBundle",
    "MarkerBundle",
    "ModelError",
    "PhigsError",
    "PhigsWarning",
    "Pick",
    "PositionalLight",
    "Rendered",
    "Scene",
    "SpotLight",
    "State",
    "Store",
    "StructureNotFoundError",
    "TextBundle",
    "View",
    "Visit",
    "Workstation",
    "bounds",
    "check",
    "convert",
    "diff",
    "elements",
    "export_model",
    "facilities",
    "import_model",
    "load",
    "open_scene",
    "render_many",
    "rotate",
    "salvage",
    "save",
    "scale",
    "shapes",
    "spatial_search",
    "testing",
    "text_extent",
    "trace",
    "translate",
    "view",
    "view_mapping",
    "view_orientation",
]
