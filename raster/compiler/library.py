"""The program that compiles the kernels into a shared library for each of some processor levels.

    python -m raster.compiler.library FOLDER SYSTEM MACHINE LEVEL...

The kernels are translated once, which takes most of the time, and then optimized as a whole for each level.
There are no fast-math flags, so every processor computes the same bits.
"""

import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
from llvmlite import ir

from raster.compiler.platforms import Platform, link
from raster.compiler.translation import BYTE, INT, translate_entries
from raster.kernels.entries import ENTRIES, EXCLUSIVE


def _interface(target: Platform, listings: dict[str, Any]) -> Any:
    """The data that a library exports: the names of its entries, in the lists that `machine_code` reads."""
    module = ir.Module()
    for listing, functions in listings.items():
        text = bytearray(" ".join(function.__name__ for function in functions).encode() + b"\0")
        names = ir.GlobalVariable(module, ir.ArrayType(BYTE, len(text)), listing)
        names.initializer, names.global_constant = names.value_type(text), True
    if target.system == "windows":  # its objects refer to this mark of the C runtime if they use floating point
        ir.GlobalVariable(module, INT, "_fltused").initializer = INT(0)
    return llvm.parse_assembly(str(module))


def _emit(program: Any, target: Platform, level: str) -> bytes:
    """An object file that exports all that is not internal to the program."""
    machine = llvm.Target.from_triple(target.triple).create_target_machine(
        cpu=target.processors[level], opt=2, reloc="pic", codemodel="small"
    )
    program = program.clone()
    program.triple, program.data_layout = machine.triple, str(machine.target_data)
    for symbol in (*program.functions, *program.global_variables):
        if target.system == "windows" and not symbol.is_declaration and symbol.linkage == llvm.Linkage.external:
            symbol.storage_class = "dllexport"
    options = llvm.create_pipeline_tuning_options(speed_level=2)
    options.loop_vectorization = options.slp_vectorization = options.loop_unrolling = False
    passes = llvm.create_pass_builder(machine, options)
    passes.getModulePassManager().run(program, passes)
    return bytes(machine.emit_object(program))


def build(folder: Path, target: Platform, levels: list[str]) -> None:
    """Write a library for each level into `folder`, under the level's name."""
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    concurrent = [entry for entry in ENTRIES if entry not in EXCLUSIVE]
    program = translate_entries(ENTRIES)
    program.link_in(_interface(target, {"concurrent_entries": concurrent, "exclusive_entries": EXCLUSIVE}))
    with tempfile.TemporaryDirectory() as scratch:
        for level in levels:
            code = Path(scratch, f"{level}.o")
            code.write_bytes(_emit(program, target, level))
            link(target, code)
            shutil.copy(code.with_suffix(target.suffix), folder)


if __name__ == "__main__":
    build(Path(sys.argv[1]), Platform(*sys.argv[2:4]), sys.argv[4:])
