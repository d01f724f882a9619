"""An ONNX graph under construction."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
import onnx
from onnx import helper, numpy_helper

from chestlab.export.tensor import Tensor

OPSETS = {"": 18, "ai.onnx.ml": 3}
STATUSES = ("ok", "non_finite", "too_short", "silent", "no_events")


class Graph:
    """The body of a loop is a graph with an ``outer`` one, whose tensors it may use after `adopt`."""

    def __init__(self, outer: "Graph | None" = None) -> None:
        self.nodes: list[onnx.NodeProto] = []
        self.inputs: list[onnx.ValueInfoProto] = []
        self.constants: list[onnx.TensorProto] = []
        self._numbers: itertools.count[int] = outer._numbers if outer else itertools.count()
        self._refusals: list[tuple[Tensor, str]] = []

    def name(self, stem: str) -> str:
        return f"{stem}_{next(self._numbers)}"

    def input(self, name: str, dtype: type, shape: Sequence[int | str]) -> Tensor:
        self.inputs.append(_described(tensor := Tensor(self, name, np.dtype(dtype)), shape))
        return tensor

    def adopt(self, tensor: Tensor) -> Tensor:
        return Tensor(self, tensor.name, tensor.dtype)

    def constant(self, value: Any, dtype: Any = None) -> Tensor:
        """A tensor is only cast. A float32 array is stored as it is, to keep the file small."""
        if not isinstance(value, Tensor):
            array = np.asarray(value, None if getattr(value, "dtype", None) == np.float32 else dtype)
            self.constants.append(numpy_helper.from_array(array, name := self.name("constant")))
            value = Tensor(self, name, array.dtype)
        return value if dtype is None else value.astype(dtype)

    def op(self, kind: str, *inputs: Any, dtype: Any = None, outputs: int = 1, **attributes: Any) -> Tensor:
        """Its first output, whose type is that of its first input unless ``dtype`` is given."""
        tensors = [self.constant(value) for value in inputs]
        names = [self.name(kind) for _ in range(outputs)]
        self.nodes.append(helper.make_node(kind, [own.name for own in tensors], names, **attributes))
        return Tensor(self, names[0], np.dtype(tensors[0].dtype if dtype is None else dtype))

    def vector(self, *numbers: int | Tensor) -> Tensor:
        """Whole numbers, of which some are known only when the graph runs."""
        return self.concatenate([self.constant(number, np.int64).reshape(1) for number in numbers])

    def arange(self, start: int, stop: int | Tensor) -> Tensor:
        return self.op("Range", start, stop, 1)

    def concatenate(self, tensors: Sequence[Tensor], axis: int = 0) -> Tensor:
        return self.op("Concat", *tensors, axis=axis)

    def where(self, condition: Tensor, then: Any, otherwise: Tensor) -> Tensor:
        return self.op(
            "Where", condition, self.constant(then, otherwise.dtype), otherwise, dtype=otherwise.dtype
        )

    def refuse(self, condition: Tensor, status: str) -> None:
        """Where chestlab raises an `AudioError`. A graph cannot stop, so what follows must still run."""
        self._refusals.append((condition, status))

    def status(self, otherwise: int | Tensor = 0) -> Tensor:
        """The place in `STATUSES` of the first refusal that holds."""
        status = self.constant(otherwise, np.int64)
        for condition, name in reversed(self._refusals):
            status = self.where(condition, STATUSES.index(name), status)
        return status

    def finished(self, outputs: dict[str, tuple[Tensor, Sequence[int | str]]]) -> onnx.GraphProto:
        """``outputs`` are each one's tensor and shape, by the name that it is to have."""
        self.nodes += [helper.make_node("Identity", [own.name], [name]) for name, (own, _) in outputs.items()]
        described = [
            _described(Tensor(self, name, own.dtype), shape) for name, (own, shape) in outputs.items()
        ]
        return helper.make_graph(self.nodes, self.name("chestlab"), self.inputs, described, self.constants)


def _described(tensor: Tensor, shape: Sequence[int | str]) -> onnx.ValueInfoProto:
    return helper.make_tensor_value_info(tensor.name, helper.np_dtype_to_tensor_dtype(tensor.dtype), shape)
