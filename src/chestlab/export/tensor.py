"""A value in an ONNX graph, with NumPy's spelling, so that each part reads like the code that it mirrors."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from onnx import helper

if TYPE_CHECKING:
    from chestlab.export.graph import Graph

_END = np.iinfo(np.int64).max


def _binary(kind: str, *, swapped: bool = False, dtype: Any = None) -> Callable[[Tensor, Any], Tensor]:
    def apply(self: Tensor, other: Any) -> Tensor:
        pair = [self, self.graph.constant(other, self.dtype)]
        return self.graph.op(kind, *(pair[::-1] if swapped else pair), dtype=dtype)

    return apply


def _reduction(kind: str) -> Callable[..., Tensor]:
    def apply(self: Tensor, axis: int | None = None, *, keepdims: bool = False) -> Tensor:
        return self.op(kind, *([] if axis is None else [[axis]]), keepdims=int(keepdims))

    return apply


@dataclass(frozen=True, eq=False)
class Tensor:
    """Unlike in NumPy, arithmetic takes the type of the first tensor, and whole numbers divide as such."""

    graph: Graph
    name: str
    dtype: np.dtype

    __array_ufunc__ = None  # so that `array @ tensor` comes here

    __add__ = __radd__ = _binary("Add")
    __mul__ = __rmul__ = _binary("Mul")
    __sub__, __rsub__ = _binary("Sub"), _binary("Sub", swapped=True)
    __truediv__, __rtruediv__ = _binary("Div"), _binary("Div", swapped=True)
    __matmul__, __rmatmul__ = _binary("MatMul"), _binary("MatMul", swapped=True)
    __lt__, __le__ = _binary("Less", dtype=bool), _binary("LessOrEqual", dtype=bool)
    __gt__, __ge__ = _binary("Greater", dtype=bool), _binary("GreaterOrEqual", dtype=bool)
    __and__, equals = _binary("And"), _binary("Equal", dtype=bool)
    at_least, at_most = _binary("Max"), _binary("Min")
    sum, mean, max, min = map(_reduction, ("ReduceSum", "ReduceMean", "ReduceMax", "ReduceMin"))

    def op(self, kind: str, *inputs: Any, **attributes: Any) -> Tensor:
        return self.graph.op(kind, self, *inputs, **attributes)

    def __mod__(self, divisor: Any) -> Tensor:
        if self.dtype.kind == "i":
            return self.op("Mod", divisor)
        return self - (self / divisor).op("Floor") * divisor

    def __getitem__(self, index: Any) -> Tensor:
        """For each axis a slice, None for a new axis, or the places to take."""
        result = self
        items = list(enumerate(index if isinstance(index, tuple) else (index,)))
        for axis, item in items:
            result = result.op("Unsqueeze", [axis]) if item is None else result
        for axis, item in reversed(items):
            if not isinstance(item, slice | None):
                result = result.op("Gather", item, axis=axis)
            elif item is not None and (item.start is not None or item.stop is not None):
                edges = (0 if item.start is None else item.start, _END if item.stop is None else item.stop)
                result = result.op("Slice", *map(self.graph.vector, edges), [axis])
        return result

    def astype(self, dtype: Any) -> Tensor:
        if self.dtype == (dtype := np.dtype(dtype)):
            return self
        return self.op("Cast", dtype=dtype, to=helper.np_dtype_to_tensor_dtype(dtype))

    def length(self, axis: int = 0) -> Tensor:
        return self.op("Shape", dtype=np.int64)[axis]

    def reshape(self, *shape: int | Tensor) -> Tensor:
        is_known = not any(isinstance(size, Tensor) for size in shape)
        return self.op("Reshape", np.array(shape, np.int64) if is_known else self.graph.vector(*shape))

    @property
    def T(self) -> Tensor:
        return self.op("Transpose")

    def padded(self, before: int, after: int | Tensor, axis: int = 0) -> Tensor:
        """With zeros."""
        return self.op("Pad", self.graph.vector(before, after), self.graph.constant(0, self.dtype), [axis])

    def square(self) -> Tensor:
        return self * self

    def log(self) -> Tensor:
        return self.op("Log")

    def log10(self) -> Tensor:
        return self.log() / np.log(10)

    def exp(self) -> Tensor:
        return self.op("Exp")

    def sqrt(self) -> Tensor:
        return self.op("Sqrt")

    def softmax(self, axis: int) -> Tensor:
        return self.op("Softmax", axis=axis)

    def std(self, axis: int) -> Tensor:
        return (self - self.mean(axis, keepdims=True)).square().mean(axis).sqrt()
