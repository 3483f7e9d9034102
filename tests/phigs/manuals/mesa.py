"""Mesa's fixed-function OpenGL, in a compatibility context from EGL."""

import contextlib
import ctypes
from ctypes import byref, c_float, c_int, c_uint, c_void_p

import numpy as np

EGL_PLATFORM_SURFACELESS, EGL_OPENGL_API, EGL_NONE = 0x31DD, 0x30A2, 0x3038
EGL_CONFIG = {0x3033: 1, 0x3040: 8, 0x3024: 8, 0x3023: 8, 0x3022: 8, 0x3021: 8, 0x3025: 24}  # pbuffer, GL, RGBA8, z
EGL_WIDTH, EGL_HEIGHT = 0x3057, 0x3056

MODELVIEW, PROJECTION, COLOR_AND_DEPTH = 0x1700, 0x1701, 0x4100
LIGHTING, DEPTH_TEST, NORMALIZE, DITHER, LIGHT0 = 0x0B50, 0x0B71, 0x0BA1, 0x0BD0, 0x4000
LOCAL_VIEWER, TWO_SIDE, SCENE_AMBIENT = 0x0B51, 0x0B52, 0x0B53
AMBIENT, DIFFUSE, SPECULAR, POSITION, SPOT_DIRECTION, SPOT_EXPONENT, SPOT_CUTOFF = range(0x1200, 0x1207)
CONSTANT_ATTENUATION, LINEAR_ATTENUATION, EMISSION, SHININESS = 0x1207, 0x1208, 0x1600, 0x1601
FRONT, BACK, CLOCKWISE, COUNTER_CLOCKWISE = 0x0404, 0x0405, 0x0900, 0x0901
VERTEX_ARRAY, NORMAL_ARRAY, TRIANGLES = 0x8074, 0x8075, 4
TEXTURE, TEXTURE_ARRAY, MAG_FILTER, MIN_FILTER, WRAP_S, WRAP_T = 0x0DE1, 0x8078, 0x2800, 0x2801, 0x2802, 0x2803
FILTERS, WRAPS = {"nearest": 0x2600, "bilinear": 0x2601}, {"repeat": 0x2901, "clamp": 0x812F, "mirror": 0x8370}
UNSIGNED_BYTE, FLOAT, RGBA = 0x1401, 0x1406, 0x1908


def _floats(*values):
    return (c_float * len(values))(*values)


def _attributes(pairs):
    values = [*(item for pair in pairs.items() for item in pair), EGL_NONE]
    return (c_int * len(values))(*values)


class FixedFunction:
    """A square off-screen raster. Raises `OSError` where there is no Mesa."""

    def __init__(self, size):
        self.size = size
        egl = self.egl = ctypes.CDLL("libEGL.so.1")
        for name in ("GetProcAddress", "GetPlatformDisplay", "CreateContext", "CreatePbufferSurface"):
            getattr(egl, f"egl{name}").restype = c_void_p
        display = self.display = c_void_p(egl.eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS, None, None))
        config, count = c_void_p(), c_int()
        if not (display and egl.eglInitialize(display, None, None) and egl.eglBindAPI(EGL_OPENGL_API)):
            raise OSError("EGL has no surfaceless platform with desktop OpenGL")
        egl.eglChooseConfig(display, _attributes(EGL_CONFIG), byref(config), 1, byref(count))
        extent = _attributes({EGL_WIDTH: size, EGL_HEIGHT: size})
        self.surface = c_void_p(egl.eglCreatePbufferSurface(display, config, extent))
        self.context = c_void_p(egl.eglCreateContext(display, config, None, None))
        if not (self.context and egl.eglMakeCurrent(display, self.surface, self.surface, self.context)):
            raise OSError("EGL cannot make a compatibility context")

    def close(self):
        self.egl.eglMakeCurrent(self.display, None, None, None)
        self.egl.eglDestroyContext(self.display, self.context)
        self.egl.eglDestroySurface(self.display, self.surface)

    def gl(self, name, *arguments):
        function = ctypes.CFUNCTYPE(c_uint)(self.egl.eglGetProcAddress(f"gl{name}".encode()))
        function.argtypes = None
        return function(*(ctypes.c_double(each) if isinstance(each, float) else each for each in arguments))

    def look(self, camera):
        """Set the projection, and return the viewing matrix."""
        backward = np.subtract(camera.eye, camera.target)
        right = np.cross(camera.up, backward)
        view = np.eye(4)
        view[:3, :3] = [axis / np.linalg.norm(axis) for axis in (right, np.cross(backward, right), backward)]
        view[:3, 3] = -view[:3, :3] @ camera.eye
        perspective = camera.projection == "perspective"
        reach = float((camera.near if perspective else np.linalg.norm(backward)) * np.tan(camera.field_of_view / 2))
        self.gl("MatrixMode", PROJECTION)
        self.gl("LoadIdentity")
        self.gl("Frustum" if perspective else "Ortho", -reach, reach, -reach, reach, camera.near, camera.far)
        return view

    def place(self, matrix):
        self.gl("MatrixMode", MODELVIEW)
        self.gl("LoadMatrixf", _floats(*matrix.T.ravel()))
        self.gl("FrontFace", CLOCKWISE if np.linalg.det(matrix) < 0 else COUNTER_CLOCKWISE)

    def bind(self, front, back, lights, model):
        """Give OpenGL the IRIS GL definitions of the same meaning."""
        self.gl("LightModelfv", SCENE_AMBIENT, _floats(*model["ambient"], 1))
        self.gl("LightModeli", LOCAL_VIEWER, model["localviewer"])
        self.gl("LightModeli", TWO_SIDE, model["twoside"])
        for face, material in ((FRONT, front), (BACK, back)):
            for name, key in (
                (EMISSION, "emission"),
                (AMBIENT, "ambient"),
                (DIFFUSE, "diffuse"),
                (SPECULAR, "specular"),
            ):
                self.gl("Materialfv", face, name, _floats(*material[key], 1))
            self.gl("Materialfv", face, SHININESS, _floats(material["shininess"]))
        for number, light in enumerate(lights, LIGHT0):
            self.gl("Enable", number)
            for name, values in {
                AMBIENT: (*light["ambient"], 1),
                DIFFUSE: (*light["lcolor"], 1),
                SPECULAR: (*light["lcolor"], 1),
                POSITION: light["position"],
                SPOT_DIRECTION: light["spotdirection"],
                SPOT_EXPONENT: light["spotlight"][:1],
                SPOT_CUTOFF: light["spotlight"][1:],
                CONSTANT_ATTENUATION: model["attenuation"][:1],
                LINEAR_ATTENUATION: model["attenuation"][1:],
            }.items():
                self.gl("Lightfv", number, name, _floats(*values))

    @contextlib.contextmanager
    def textured(self, texture, coordinates):
        """Modulate what is drawn meanwhile by an RGBA texture."""
        image, coordinates = np.ascontiguousarray(texture.image[::-1]), np.ascontiguousarray(coordinates, np.float32)
        self.gl("TexImage2D", TEXTURE, 0, RGBA, *image.shape[1::-1], 0, RGBA, UNSIGNED_BYTE, image.tobytes())
        for name in (MAG_FILTER, MIN_FILTER):
            self.gl("TexParameteri", TEXTURE, name, FILTERS[texture.filter])
        for name, wrap in zip((WRAP_S, WRAP_T), texture.wrap, strict=True):
            self.gl("TexParameteri", TEXTURE, name, WRAPS[wrap])
        self.gl("TexCoordPointer", 2, FLOAT, 0, c_void_p(coordinates.ctypes.data))
        self.gl("Enable", TEXTURE)
        self.gl("EnableClientState", TEXTURE_ARRAY)
        yield
        self.gl("Disable", TEXTURE)
        self.gl("DisableClientState", TEXTURE_ARRAY)

    def draw(self, vertices, normals):
        """The RGBA picture of a list of triangles, with row 0 at the top."""
        vertices, normals = (np.ascontiguousarray(rows, np.float32) for rows in (vertices, normals))
        for capability in (LIGHTING, DEPTH_TEST, NORMALIZE):
            self.gl("Enable", capability)
        self.gl("Disable", DITHER)
        self.gl("Clear", COLOR_AND_DEPTH)
        self.gl("EnableClientState", VERTEX_ARRAY)
        self.gl("EnableClientState", NORMAL_ARRAY)
        self.gl("VertexPointer", 3, FLOAT, 0, c_void_p(vertices.ctypes.data))
        self.gl("NormalPointer", FLOAT, 0, c_void_p(normals.ctypes.data))
        self.gl("DrawArrays", TRIANGLES, 0, len(vertices))
        picture = np.zeros((self.size, self.size, 4), np.uint8)
        self.gl("ReadPixels", 0, 0, self.size, self.size, RGBA, UNSIGNED_BYTE, c_void_p(picture.ctypes.data))
        assert self.gl("GetError") == 0
        return picture[::-1]
