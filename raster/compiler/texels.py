"""What filtering an image needs besides `lanes` and `memory`: neighboring texels, and products of 16-bit numbers."""

from typing import Any, cast

from llvmlite import ir

from raster.compiler.lanes import shuffle
from raster.compiler.translation import DOUBLE, FLOAT, INT, LONG, Address, primitive
from raster.records.layout import LANES, Lanes

_HALVES, _WHOLES = ir.VectorType(ir.IntType(16), 2 * LANES), ir.VectorType(INT, LANES)


@primitive(cast(type[tuple[Lanes, Lanes]], tuple))
def gather_pairs(builder: Any, array: Address, indexes: Any) -> Any:
    """`array[index]` and `array[index + 1]` for the index in each lane, of an array of ints."""
    sides = []
    for first in (0, 2):  # in this order, parting the pairs moves nothing from one group of four lanes to another
        pairs = ir.VectorType(DOUBLE, LANES // 2)(ir.Undefined)
        for place in range(LANES // 2):
            index = builder.zext(builder.extract_element(indexes, INT(first + place % 2 + place // 2 * 4)), LONG)
            pair = builder.load(builder.bitcast(array.step(builder, index).value, DOUBLE.as_pointer()), align=1)
            pairs = builder.insert_element(pairs, pair, INT(place))
        sides.append(builder.bitcast(pairs, ir.VectorType(FLOAT, LANES)))
    orders = ([start + i + odd for start in range(0, LANES, 4) for i in (0, 2, LANES, LANES + 2)] for odd in (0, 1))
    return tuple(builder.bitcast(shuffle(builder, sides[0], sides[1], order), _WHOLES) for order in orders)


@primitive(Lanes)
def multiply_halves(builder: Any, first: Any, second: Any) -> Any:
    """The low 16 bits of the products, where each int holds two unsigned numbers."""
    return builder.bitcast(builder.mul(builder.bitcast(first, _HALVES), builder.bitcast(second, _HALVES)), _WHOLES)


@primitive(Lanes)
def scale_halves(builder: Any, first: Any, second: Any) -> Any:
    """The high 16 bits of those products."""
    wide = ir.VectorType(INT, 2 * LANES)
    product = builder.mul(*(builder.zext(builder.bitcast(each, _HALVES), wide) for each in (first, second)))
    return builder.bitcast(builder.trunc(builder.lshr(product, wide([16] * 2 * LANES)), _HALVES), _WHOLES)
