"""A forest's trees as a few long arrays. skops is slow to save hundreds of trees one by one."""

import copy
from typing import Any

import numpy as np

Packed = dict[str, np.ndarray]


def pack_trees(model: Any) -> tuple[Any, Packed | None]:
    """A forest with only its first tree, and the arrays of all its trees. Another model is left as it is."""
    from sklearn.ensemble import ExtraTreesClassifier, RandomForestClassifier

    if type(model) not in (RandomForestClassifier, ExtraTreesClassifier):
        return model, None
    states = [tree.tree_.__getstate__() for tree in model.estimators_]
    packed = {
        "seeds": np.array([tree.random_state for tree in model.estimators_]),
        "depths": np.array([state["max_depth"] for state in states]),
        "counts": np.array([state["node_count"] for state in states]),
        # The dtype is named because NumPy would drop the padding that scikit-learn insists on.
        "nodes": np.concatenate([state["nodes"] for state in states], dtype=states[0]["nodes"].dtype),
        "values": np.concatenate([state["values"] for state in states]),
    }
    stump = copy.copy(model)
    stump.estimators_ = model.estimators_[:1]
    return stump, packed


def unpack_trees(forest: Any, packed: Packed) -> None:
    """Give a forest from `pack_trees` all its trees again, as copies of the first with their own nodes."""
    first = forest.estimators_.pop()
    make, arguments, _ = first.tree_.__reduce__()
    ends = np.cumsum(packed["counts"])[:-1]
    parts = (np.split(packed[name], ends) for name in ("nodes", "values"))
    for seed, depth, nodes, values in zip(packed["seeds"], packed["depths"], *parts, strict=True):
        tree = copy.copy(first)
        tree.random_state, tree.tree_ = int(seed), make(*arguments)
        tree.tree_.__setstate__(
            {"max_depth": depth, "node_count": len(nodes), "nodes": nodes, "values": values}
        )
        forest.estimators_.append(tree)
