"""A PHIGS structure store: build structures, traverse them, draw them, archive them."""

from phigs import elements
from phigs.errors import (
    ConflictError,
    CycleError,
    InvalidValueError,
    LimitError,
    PhigsError,
    PhigsWarning,
    StructureNotFoundError,
)
from phigs.store import Editor, Store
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
from traversal.transforms import rotate, scale, translate
from traversal.views import Camera, View, view_mapping, view_orientation

__all__ = [
    "AmbientLight",
    "Camera",
    "ColorProcessing",
    "ConflictError",
    "CycleError",
    "DepthCue",
    "DirectionalLight",
    "EdgeBundle",
    "Editor",
    "Filter",
    "Headlight",
    "InteriorBundle",
    "InvalidValueError",
    "LimitError",
    "LineBundle",
    "MarkerBundle",
    "PhigsError",
    "PhigsWarning",
    "PositionalLight",
    "SpotLight",
    "Store",
    "StructureNotFoundError",
    "TextBundle",
    "View",
    "elements",
    "rotate",
    "scale",
    "translate",
    "view_mapping",
    "view_orientation",
]
