"""Turn kernels into one self-contained LLVM module, which is the same for every processor.

Numba types each kernel and lowers it to LLVM. Left to itself it would then optimize and emit each function
again inside each of its callers; here the whole program is linked first, for `library` to optimize once.
"""

import ctypes
import functools
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar, get_type_hints

import llvmlite.binding as llvm
from llvmlite import ir
from numba.core import (
    cgutils,
    codegen,
    compiler,
    compiler_lock,
    compiler_machinery,
    imputils,
    typed_passes,
    types,
    untyped_passes,
)
from numba.core.registry import cpu_target
from numba.core.types.containers import BaseTuple, Tuple
from numba.core.types.misc import VarArg, unliteral
from numba.core.typing import Context, templates
from numba.extending import models, register_model

from raster.collector import collector_paused
from raster.records.layout import RecordType, c_type

F = TypeVar("F", bound=Callable[..., Any])
R = TypeVar("R")

BIT, BYTE, INT, LONG = (ir.IntType(bits) for bits in (1, 8, 32, 64))
FLOAT, DOUBLE = ir.FloatType(), ir.DoubleType()
ADDRESS = BYTE.as_pointer()


class NativeType(types.Type):
    """Numba's type for a vector, a triple of vectors, or a pointer to `target`."""

    def __init__(self, native: Any, target: Any = None) -> None:
        self.native, self.target = native, target
        super().__init__(f"{native} {target or ''}")


@register_model(NativeType)
class _NativeModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: NativeType) -> None:
        super().__init__(manager, kind, kind.native)


class Address(NamedTuple):
    """A pointer, as primitives take and return it. Other operands are plain LLVM values."""

    value: Any
    target: Any

    def step(self, builder: Any, index: Any) -> "Address":
        """The address of the item at `index`."""
        size = LONG(ctypes.sizeof(c_type(self.target)))
        return Address(builder.gep(self.value, [builder.mul(index, size)]), self.target)


_SCALARS = {BIT: types.boolean, LONG: types.int64, DOUBLE: types.float64}


def _type_of(result: Any) -> Any:
    if result is None:
        return types.none
    if isinstance(result, Address):
        return NativeType(ADDRESS, result.target)
    if isinstance(result, tuple):
        return Tuple([_type_of(part) for part in result])
    return _SCALARS.get(result.type) or NativeType(result.type)


def _pack(context: Any, builder: Any, result: Any) -> Any:
    if result is None:
        return context.get_dummy_value()
    if isinstance(result, Address):
        return result.value
    if isinstance(result, tuple):
        return context.make_tuple(builder, _type_of(result), [_pack(context, builder, p) for p in result])
    return result


def _unpack(builder: Any, kind: Any, value: Any) -> Any:
    if isinstance(kind, BaseTuple):
        return tuple(_unpack(builder, k, builder.extract_value(value, i)) for i, k in enumerate(kind))
    if isinstance(kind, types.TypeRef):
        return kind.instance_type.target
    target = getattr(kind, "target", None)
    return value if target is None else Address(value, target)


def lower(emit: Callable[..., Any], context: Any, builder: Any, kinds: Sequence[Any], values: Any) -> Any:
    """Emit a primitive into the function that Numba is building."""
    operands = [_unpack(builder, kind, value) for kind, value in zip(kinds, values, strict=True)]
    return _pack(context, builder, emit(builder, *operands))


@functools.cache
def result_type(emit: Callable[..., Any], *kinds: Any) -> Any:
    """The type that a primitive returns, found by emitting it into a scratch function."""
    shape = ir.FunctionType(ir.VoidType(), [cpu_target.target_context.get_value_type(k) for k in kinds])
    scratch = ir.Function(ir.Module(), shape, "scratch")
    builder = ir.IRBuilder(scratch.append_basic_block())
    return _type_of(emit(builder, *map(functools.partial(_unpack, builder), kinds, scratch.args)))


def _declare(function: Any, returns: Callable[..., Any]) -> None:
    """Let kernels call `function`; `returns` gives the result's type, or None to decline the call."""

    class Template(templates.AbstractTemplate):  # type: ignore[misc]
        key = staticmethod(function)

        def generic(self, arguments: Any, keywords: Any) -> Any:
            kinds = [unliteral(kind) for kind in arguments]
            result = None if keywords else returns(*kinds)
            return None if result is None else templates.signature(result, *kinds)

    templates.infer_global(function, types.Function(Template))


def primitive(_returns: type[R] | None) -> Callable[[Callable[..., Any]], Callable[..., R]]:
    """Make `emit(builder, *operands)`, which writes LLVM instructions, callable from kernels."""

    def define(emit: Callable[..., Any]) -> Callable[..., R]:
        _declare(emit, functools.partial(result_type, emit))
        imputils.lower_builtin(emit, VarArg(types.Any))(
            lambda context, builder, signature, values: lower(emit, context, builder, signature.args, values)
        )
        return emit

    return define


def define_operator(operator: Any, emit: Callable[..., Any], *patterns: Sequence[Any]) -> None:
    """Give a Python operator a meaning for operands that match one of the patterns of type classes."""

    def returns(*kinds: Any) -> Any:
        matches = (len(p) == len(kinds) and all(map(isinstance, kinds, p)) for p in patterns)
        return result_type(emit, *kinds) if any(matches) else None

    _declare(operator, returns)
    for pattern in patterns:
        imputils.lower_builtin(operator, *pattern)(
            lambda context, builder, signature, values: lower(emit, context, builder, signature.args, values)
        )


class _Typing(Context):  # type: ignore[misc]
    """Remembers what operators return. Numba otherwise tries dozens of overloads at every use."""

    def init(self) -> None:
        self.known: dict[Any, Any] = {}

    def resolve_function_type(self, function: Any, arguments: Any, keywords: Any) -> Any:
        key = function, *arguments
        if keywords or key not in self.known:
            self.known[key] = super().resolve_function_type(function, arguments, keywords)
        return self.known[key]


_TYPING = _Typing()


class _Pipeline(compiler.CompilerBase):  # type: ignore[misc]
    """Numba's passes without those for arrays, closures and exceptions, which kernels do not use."""

    def define_pipelines(self) -> list[Any]:
        passes = compiler_machinery.PassManager("kernel")
        for step in (
            untyped_passes.TranslateByteCode,
            untyped_passes.FixupArgs,
            untyped_passes.IRProcessing,
            untyped_passes.ReconstructSSA,
            typed_passes.NopythonTypeInference,
            typed_passes.PreLowerStripPhis,
            typed_passes.AnnotateTypes,
            typed_passes.NativeLowering,
            typed_passes.NoPythonBackend,
        ):
            passes.add_pass(step)
        passes.finalize()
        return [passes]


class _Unlinked(codegen.CPUCodeLibrary):  # type: ignore[misc]
    """Receives a function's LLVM code from Numba, and only keeps it."""

    def add_ir_module(self, module: Any) -> None:
        self._final_module.link_in(llvm.parse_assembly(cgutils.normalize_ir_text(str(module))))

    def finalize(self) -> None:
        self._finalized = True


def _libraries(library: Any, seen: set[Any]) -> Iterator[Any]:
    """The LLVM modules of a function and of all that it calls."""
    if library in seen:
        return
    seen.add(library)
    if isinstance(library, _Unlinked):
        yield library._final_module
        for callee in library._linking_libraries:
            yield from _libraries(callee, seen)
    else:
        yield library._get_module_for_linking()


@functools.cache
def _translate(function: Any, attribute: str, *kinds: Any) -> Any:
    flags = compiler.Flags()
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    flags.error_model = "numpy"
    context = cpu_target.target_context
    library = _Unlinked(context.codegen(), function.__name__)
    result = compiler.compile_extra(
        _TYPING, context, function, kinds, None, flags, {}, library=library, pipeline_class=_Pipeline
    )
    library.get_function(result.fndesc.mangled_name).add_function_attribute(attribute)
    return result


def _callable_from_kernels(function: F, attribute: str) -> F:
    def call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        callee = _translate(function, attribute, *signature.args)
        context.add_linking_libs([callee.library])
        return context.call_internal_no_propagate(builder, callee.fndesc, callee.signature, values)[1]

    _declare(function, lambda *kinds: _translate(function, attribute, *kinds).signature.return_type)
    imputils.lower_builtin(function, VarArg(types.Any))(call)
    return function


def kernel(function: F) -> F:
    """A function that is compiled into its callers. It takes positional arguments, and cannot raise."""
    return _callable_from_kernels(function, "alwaysinline")


def subroutine(function: F) -> F:
    """A kernel that stays a function of its own, because it is long or rarely reached."""
    return _callable_from_kernels(function, "noinline")


def _c_function(name: str, callee: Any) -> Any:
    """A module that offers a translated kernel under a plain name, with C's calling convention."""
    context, module = cpu_target.target_context, ir.Module()
    function = ir.Function(module, ir.FunctionType(ir.VoidType(), [ADDRESS] * len(callee.signature.args)), name)
    builder = ir.IRBuilder(function.append_basic_block())
    context.call_internal_no_propagate(builder, callee.fndesc, callee.signature, function.args)
    builder.ret_void()
    return llvm.parse_assembly(str(module))


def translate_entries(entries: Sequence[Any]) -> Any:
    """A module that exports each entry, a kernel whose arguments are records, under its own name."""
    with compiler_lock.global_compiler_lock, collector_paused():
        program, seen = llvm.parse_assembly(""), set[Any]()
        for entry in entries:
            records = [hint for hint in get_type_hints(entry).values() if isinstance(hint, RecordType)]
            result = _translate(entry, "alwaysinline", *(NativeType(ADDRESS, record) for record in records))
            for module in (*_libraries(result.library, seen), _c_function(entry.__name__, result)):
                program.link_in(module, preserve=True)
        exports = {entry.__name__ for entry in entries}
        for symbol in (*program.functions, *program.global_variables):
            if not symbol.is_declaration and symbol.name not in exports:
                symbol.linkage = "internal"
        return program


# CPython maps a new piece of stack whenever calls cross the end of a small one, and Numba's deep recursion does
# so all the time. One oversized frame makes it allocate a piece that everything beneath fits in.
translate_entries.__code__ = translate_entries.__code__.replace(co_stacksize=1 << 17)
