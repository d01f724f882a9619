"""scikit-learn's estimators, through skl2onnx."""

import warnings
from typing import Any

import numpy as np
from onnx import compose, helper
from skl2onnx import to_onnx
from skl2onnx.common.data_types import FloatTensorType
from sklearn.pipeline import Pipeline

from chestlab.export.graph import OPSETS
from chestlab.export.parts import refusal
from chestlab.export.tensor import Tensor


def transformed(transformer: Any, rows: Tensor, group: str = "selector") -> Tensor:
    return _inlined(transformer, rows, group, {})


def classified(model: Any, row: Tensor) -> Tensor:
    """What its ``decision_function`` gives for one row; or if it has none, its ``predict_proba``."""
    if type(model) is Pipeline:
        for _, step in model.steps[:-1]:
            row = row if step in (None, "passthrough") else transformed(step, row[None], "model")[0]
        return classified(model[-1], row)
    wanted = {"raw_scores": True} if hasattr(model, "decision_function") else {}
    values = _inlined(model, row[None], "model", wanted).reshape(-1)
    # Of two classes, skl2onnx gives the margin with each sign.
    return values[-1:] if wanted and len(model.classes_) == 2 else values


def _inlined(estimator: Any, rows: Tensor, group: str, options: dict[str, bool]) -> Tensor:
    """Rounded to float32 as chestlab hands them over, which is also what a tree compares."""
    graph = rows.graph
    try:
        types = [("rows", FloatTensorType([None, estimator.n_features_in_]))]
        # It reads attributes that scikit-learn has deprecated, which a user can do nothing about.
        with warnings.catch_warnings(action="ignore", category=FutureWarning):
            converted = to_onnx(estimator, initial_types=types, options=options, target_opset=dict(OPSETS))
    except (RuntimeError, NotImplementedError, NameError, AttributeError, TypeError, ValueError) as error:
        reason = str(error).strip().splitlines()[0].split(". ")[0].rstrip(".")
        raise refusal(group, estimator, f"skl2onnx does not convert it ({reason})") from error
    inner = compose.add_prefix_graph(converted.graph, graph.name(type(estimator).__name__) + "_")
    graph.nodes.append(helper.make_node("Identity", [rows.astype(np.float32).name], [inner.input[0].name]))
    graph.nodes += [node for node in inner.node if node.op_type != "ZipMap"]
    graph.constants += inner.initializer
    # Most classifiers end by naming their scores in a ZipMap, and not all have the option to leave it out.
    output = next((node.input[0] for node in inner.node if node.op_type == "ZipMap"), inner.output[-1].name)
    return Tensor(graph, output, np.dtype(np.float32)).astype(float)
