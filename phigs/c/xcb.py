"""A connection of our own to the X server that holds a program's window. X's libraries are loaded only now.

It is made with XCB, which any thread may use, and which reports an error to its caller. In Xlib an error goes to the
program's one handler, and by default ends the program.
"""

import contextlib
import ctypes
import functools
import os
import socket
import struct
from collections.abc import Iterator
from ctypes import c_char_p, c_int, c_uint, c_ulong, c_void_p
from typing import Any

import numpy as np

from phigs.c.errors import error
from traversal.values.arrays import Array

EXPOSED, RESIZED = 12, 22  # X's events Expose and ConfigureNotify
_EVENT_MASK, _EXPOSURE, _STRUCTURE_NOTIFY = 1 << 11, 1 << 15, 1 << 17
_Z_PIXMAP, _TRUE_COLOR, _VISUAL_ID = 2, 4, 1


class _VisualInfo(ctypes.Structure):
    _fields_ = (
        *(("visual", c_void_p), ("identifier", c_ulong), ("screen", c_int), ("depth", c_int), ("kind", c_int)),
        *(("masks", c_ulong * 3), ("colormap_size", c_int), ("bits_per_rgb", c_int)),
    )


# The result and parameters of each function. XCB's cookies are structures of one integer, and are passed as that.
_XLIB = {
    "XSync": (c_int, c_void_p, c_int),
    "XDisplayString": (c_char_p, c_void_p),
    "XDefaultScreen": (c_int, c_void_p),
    "XImageByteOrder": (c_int, c_void_p),
    "XMatchVisualInfo": (c_int, c_void_p, c_int, c_int, c_int, c_void_p),
    "XGetVisualInfo": (ctypes.POINTER(_VisualInfo), c_void_p, c_ulong, c_void_p, c_void_p),
    "XFree": (c_int, c_void_p),
}
_XCB = {
    "xcb_connect": (c_void_p, c_char_p, c_void_p),
    "xcb_disconnect": (None, c_void_p),
    **dict.fromkeys(["xcb_connection_has_error", "xcb_get_file_descriptor"], (c_int, c_void_p)),
    **dict.fromkeys(["xcb_generate_id", "xcb_get_maximum_request_length"], (c_uint, c_void_p)),
    **dict.fromkeys(["xcb_get_geometry", "xcb_get_window_attributes"], (c_uint, c_void_p, c_uint)),
    "xcb_wait_for_reply": (c_void_p, c_void_p, c_uint, c_void_p),
    "xcb_wait_for_event": (c_void_p, c_void_p),
    "xcb_change_window_attributes": (c_uint, c_void_p, c_uint, c_uint, c_void_p),
    "xcb_create_gc": (c_uint, c_void_p, c_uint, c_uint, c_uint, c_void_p),
    "xcb_put_image": (c_uint, c_void_p, *[c_uint] * 5, c_int, c_int, *[c_uint] * 3, c_char_p),
}


def _library(name: str, functions: dict[str, Any]) -> Any:
    try:
        library = ctypes.CDLL(name)
    except OSError as failure:
        raise error(55, f"drawing into an X window needs {name}: {failure}") from None
    for each, (result, *parameters) in functions.items():
        getattr(library, each).restype, getattr(library, each).argtypes = result, parameters
    return library


@functools.cache
def xlib() -> Any:
    """The program's Xlib, which only the program's own thread may use."""
    return _library("libX11.so.6", _XLIB)


def _taken(address: int | None) -> bytes | None:
    """The 32 bytes with which a reply or an event begins. XCB leaves it to us to free it."""
    if address is None:
        return None
    data = ctypes.string_at(address, 32)
    ctypes.CDLL(None).free(c_void_p(address))
    return data


class Link:
    """Puts pictures into one window or pixmap of the program's `display`. Once that has gone, nothing is done."""

    def __init__(self, display: int, drawable: int) -> None:
        self._xcb, self._drawable = _library("libxcb.so.1", _XCB), drawable
        xlib().XSync(display, False)  # the server may not have heard of the drawable yet
        self.display_name: bytes = xlib().XDisplayString(display)
        self._connection = self._xcb.xcb_connect(self.display_name, None)
        try:
            self._prepare(display)
        except BaseException:
            self.close()
            raise

    def _prepare(self, display: int) -> None:
        if self._xcb.xcb_connection_has_error(self._connection):
            raise error(55, f"there is no connection to the X server {os.fsdecode(self.display_name)}")
        if (geometry := self._reply(self._xcb.xcb_get_geometry)) is None:
            raise error(50, f"there is no X drawable {self._drawable:#x}")
        attributes, self._depth = self._reply(self._xcb.xcb_get_window_attributes), geometry[1]
        masks = _masks(display, self._depth, attributes and struct.unpack_from("=I", attributes, 8)[0])
        self._pixel = np.dtype(
            f"{'<>'[xlib().XImageByteOrder(display)]}u{4 if self._depth > 16 else 1 + (self._depth > 8)}"
        )
        self._shares = [_levels(mask) for mask in masks]
        self._shares[0] |= (1 << self._depth) - 1 - sum(masks)  # any other bits are alpha
        self._context = self._xcb.xcb_generate_id(self._connection)
        self._xcb.xcb_create_gc(self._connection, self._context, self._drawable, 0, None)
        if attributes:
            events = ctypes.byref(c_uint(_EXPOSURE | _STRUCTURE_NOTIFY))
            self._xcb.xcb_change_window_attributes(self._connection, self._drawable, _EVENT_MASK, events)

    def _reply(self, request: Any) -> bytes | None:
        return _taken(self._xcb.xcb_wait_for_reply(self._connection, request(self._connection, self._drawable), None))

    def size(self) -> tuple[int, int] | None:
        """The drawable's size now. The server has then done all that it was asked before."""
        geometry = self._reply(self._xcb.xcb_get_geometry)
        return None if geometry is None else struct.unpack_from("=HH", geometry, 16)

    def put(self, rgb: Array) -> None:
        """Show a picture, with its lower left corner in the drawable's."""
        if (size := self.size()) is None:
            return
        (height, width), (red, green, blue) = rgb.shape[:2], self._shares
        pixels = np.zeros((height, width + -width % (4 // self._pixel.itemsize)), self._pixel)  # rows of whole words
        pixels[:, :width] = red[rgb[..., 0]] | green[rgb[..., 1]] | blue[rgb[..., 2]]
        step = max(1, (4 * self._xcb.xcb_get_maximum_request_length(self._connection) - 32) // pixels[0].nbytes)
        for top in range(0, height, step):
            band = pixels[top : top + step]
            where = self._drawable, self._context, width, len(band), 0, size[1] - height + top
            self._xcb.xcb_put_image(self._connection, _Z_PIXMAP, *where, 0, self._depth, band.nbytes, band.tobytes())
        self.size()

    def events(self) -> Iterator[int]:
        """Wait for the window's events until `hang_up`, and give each one's type. A run of exposures is one event."""
        while event := _taken(self._xcb.xcb_wait_for_event(self._connection)):
            if event[0] & 0x7F != EXPOSED or not struct.unpack_from("=H", event, 16)[0]:
                yield event[0] & 0x7F

    def hang_up(self) -> None:
        descriptor = self._xcb.xcb_get_file_descriptor(self._connection)
        with contextlib.suppress(OSError), socket.socket(fileno=os.dup(descriptor)) as ours:
            ours.shutdown(socket.SHUT_RDWR)

    def close(self) -> None:
        self._xcb.xcb_disconnect(self._connection)


def _masks(display: int, depth: int, visual: int | bytes | None) -> list[int]:
    """The bits of a pixel that are red, green and blue. A pixmap has no visual, so one of its depth stands in."""
    info = _VisualInfo()
    if not isinstance(visual, int):
        xlib().XMatchVisualInfo(display, xlib().XDefaultScreen(display), depth, _TRUE_COLOR, ctypes.byref(info))
    elif found := xlib().XGetVisualInfo(display, _VISUAL_ID, ctypes.byref(_VisualInfo(None, visual)), (c_int * 1)()):
        info = _VisualInfo.from_buffer_copy(found.contents)
        xlib().XFree(found)
    if info.kind != _TRUE_COLOR:
        raise error(-168)
    return list(info.masks)


def _levels(mask: int) -> Array:
    """What each of 256 levels puts into the bits of a mask."""
    unit = mask & -mask
    return (np.round(np.linspace(0, mask // unit, 256)) * unit).astype(np.uint32)
