"""A PHIGS structure store: build structures, traverse them, draw them, archive them.

Everything that a program needs is exported here. The source, in reading order:

- `elements`, `shapes`: what a structure can hold, and ready-made meshes.
- `color_bars`, `extents`: a ready-made legend, and the room that text takes.
- `store`: the graph of structures, and editing it.
- `workstation`: drawing the structures.
- `queries`, `testing`: tracing and measuring them, and assertions for users' tests.
- `scene`, `archive`, `models`, `converting`: files of structures, and model files.
- `opening`: from a file, a store or some elements to a scene that is framed and lit.
- `sheets`: technical drawings on a page.
- `many_frames`, `animation`: saving animations, and rendering in a pool or on a cluster.
- `errors`, `files`, `locks`: the exceptions, and safe reading and writing.
- `neighbors`: says so if a file of the user's hides one of our packages.
- `cli`, `viewer` (started by `open_viewer`), `standard`: the clients of all the above. The last is ISO's routines.
- `fortran`, `c`: how each language passes its arguments to those routines.
- `phar`: reads the archives of older implementations, through the same routines.
"""

from phigs import neighbors  # noqa: F401  (first, since it explains why the rest might fail)

# isort: split
from phigs import elements, shapes, testing
from phigs.animation import save_animation
from phigs.archive import Archive, ArchiveReport, Difference, check, diff, load, salvage, save
from phigs.color_bars import color_bar
from phigs.converting import convert
from phigs.elements.font import Font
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
    UndefinedEntryError,
)
from phigs.extents import text_extent
from phigs.many_frames import Rendered, render_many
from phigs.models import Model, export_model, import_model
from phigs.open_viewer import view
from phigs.opening import open_scene
from phigs.queries import bounds, spatial_search, trace
from phigs.scene import Scene
from phigs.sheets.sheet import drawing_sheet
from phigs.store import Editor, Store
from phigs.workstation import Workstation
from phigs.workstation.frame import Frame
from phigs.workstation.input import Device, Event, InputBreak, Location, Picked, Stroke
from traversal.drawing.picture import Pick
from traversal.geometry.transforms import rotate, scale, translate
from traversal.sinks.trace import Visit
from traversal.state import State
from traversal.tables.bundles import AttributeBundle, EdgeBundle, InteriorBundle, LineBundle, MarkerBundle, TextBundle
from traversal.tables.color_mappings import ColorMapping
from traversal.tables.color_processing import ColorProcessing
from traversal.tables.data_mappings import DataMapping
from traversal.tables.depth_cues import DepthCue
from traversal.tables.devices import facilities
from traversal.tables.filters import Filter
from traversal.tables.lights import AmbientLight, DirectionalLight, Headlight, PositionalLight, SpotLight
from traversal.tables.textures import Texture
from traversal.tables.views import Camera, View, view_mapping, view_orientation

__all__ = [
    "AmbientLight",
    "Archive",
    "ArchiveError",
    "ArchiveReport",
    "AttributeBundle",
    "Camera",
    "ColorMapping",
    "ColorProcessing",
    "ConflictError",
    "CycleError",
    "DataMapping",
    "DepthCue",
    "Device",
    "Difference",
    "DirectionalLight",
    "EdgeBundle",
    "Editor",
    "Event",
    "FileError",
    "Filter",
    "Font",
    "Frame",
    "Headlight",
    "InputBreak",
    "InteriorBundle",
    "InvalidValueError",
    "LimitError",
    "LineBundle",
    "Location",
    "MarkerBundle",
    "Model",
    "ModelError",
    "PhigsError",
    "PhigsWarning",
    "Pick",
    "Picked",
    "PositionalLight",
    "Rendered",
    "Scene",
    "SpotLight",
    "State",
    "Store",
    "Stroke",
    "StructureNotFoundError",
    "TextBundle",
    "Texture",
    "UndefinedEntryError",
    "View",
    "Visit",
    "Workstation",
    "bounds",
    "check",
    "color_bar",
    "convert",
    "diff",
    "drawing_sheet",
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
    "save_animation",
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
