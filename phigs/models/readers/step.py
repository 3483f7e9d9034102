"""STEP, which OpenCASCADE tessellates into GLB through cascadio.

It runs in a process of its own, because it prints to the terminal, cannot be interrupted, and may crash on a
damaged file. It works in a temporary folder, where it leaves the GLB.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

from phigs.errors import ModelError
from phigs.models.model_tree import Node
from phigs.models.readers.gltf import nodes
from phigs.models.readers.source import Source, require_extra

# A chord strays from its curve by at most 1% of the edge's size, and turns from the next by at most 0.3 radians.
_PROGRAM = """
import pathlib, sys
sys.path[:] = sys.argv[1:]
sys.modules["trimesh"] = None  # which cascadio would spend a second importing
import cascadio
data = cascadio.load(sys.stdin.buffer.read(), tol_linear=0.01, tol_relative=True, tol_angular=0.3)
pathlib.Path("model.glb").write_bytes(data)
"""
_COMPLAINT = re.compile(r"ERR StepFile : (.*?)\s*\*\*\*\*")


def read(source: Source) -> Node:
    text = source.text().strip()
    if not text:
        return Node(source.path.stem)
    if "ISO-10303-21" not in text.upper():
        raise ModelError("it does not start with ISO-10303-21, as a STEP file does")
    require_extra("cascadio", "step", "STEP")
    if "DOCUMENT_FILE" in text.upper():
        source.note("it refers to other files, and parts that are only in those are missing")
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-c", _PROGRAM, *(str(Path(entry).absolute()) for entry in sys.path)]
        done = subprocess.run(command, input=text.encode(), capture_output=True, cwd=folder, check=False)
        source.data = b"" if done.returncode else source.read(Path(folder, "model.glb"))
    if not source.data:
        said = (done.stdout + done.stderr).decode(errors="replace").strip()
        reason = found[1] if (found := _COMPLAINT.search(said)) else said.rpartition("\n")[2]
        raise ModelError(f"OpenCASCADE could not read it: {reason or f'it stopped with the status {done.returncode}'}")
    return nodes.read(source)
