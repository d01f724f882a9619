"""The names under which runs show features."""

from chestlab.representations.base import Named, Representation


def vector_names(representation: Representation, count: int) -> list[str]:
    """Of the ``count`` values that a model of vectors is given."""
    names = list(representation.feature_names()) if isinstance(representation, Named) else []
    if representation.kind != "vector":
        names = [f"{name} {statistic}" for statistic in ("mean", "deviation") for name in names]
    return names if len(names) == count else [f"feature {index}" for index in range(count)]
