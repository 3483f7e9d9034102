"""A PHIGS structure store: build structures, traverse them, draw them, archive them."""

from phigs import elements
from phigs.errors import InvalidValueError, LimitError, PhigsError, PhigsWarning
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
    "DepthCue",
    "DirectionalLight",
    "EdgeBundle",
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
    "TextBundle",
    "View",
    "elements",
    "rotate",
    "scale",
    "translate",
    "view_mapping",
    "view_orientation",
]
