"""Features in a few groups of those that go together, since one of two twins can be lost at no cost."""

from collections.abc import Sequence

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import squareform

from chestlab.representations.base import Representation
from chestlab.representations.bundle import Bundle
from chestlab.representations.names import vector_names
from chestlab.screener.scaling import Bundled
from chestlab.screener.segments import Segments

Group = tuple[int, ...]
"""Places in a vector, the most typical first; rows of a sequence or image; or a part of a bundle."""

_GROUPS, _BANDS = 16, 6
_MOST_SEGMENTS, _MOST_CLUSTERED = 500, 400
_SEGMENTS_OF_A_CASE = 6


def feature_groups(segments: Segments) -> list[Group]:
    """No label is used. A vector's values are grouped by correlation, and rows by their neighbours."""
    if not segments.features:
        return []
    if isinstance(first := segments.features[0], Bundled):
        return [(part,) for part in range(len(first.parts))]
    if len(shape := np.shape(first)) > 1:
        rows = np.arange(np.prod(shape[:-1]))
        return [tuple(band.tolist()) for band in np.array_split(rows, min(_BANDS, len(rows)))]
    if shape[0] <= _GROUPS:
        return [(place,) for place in range(shape[0])]
    table = standardised(np.array(segments.features_of(_evenly(len(segments.features), _MOST_SEGMENTS))))
    clustered = _evenly(shape[0], _MOST_CLUSTERED)
    likeness = np.abs(table.T @ table[:, clustered]) / len(table)
    distances = squareform(np.sqrt(np.maximum(1 - likeness[clustered], 0)), checks=False)
    clusters = fcluster(linkage(distances, "ward"), _GROUPS, "maxclust")
    joins = clusters[likeness.argmax(axis=1)]
    groups = []
    for cluster in np.unique(joins):
        members = np.flatnonzero(joins == cluster)
        typical = likeness[members][:, clusters == cluster].mean(axis=1)
        groups.append(tuple(members[np.argsort(-typical, kind="stable")].tolist()))
    return groups


def group_names(representation: Representation, groups: Sequence[Group], *, of_rows: bool) -> list[list[str]]:
    """The names of each group's members."""
    if isinstance(representation, Bundle):
        return [[f"{number}: {type(part).__name__}"] for number, part in enumerate(representation.parts, 1)]
    count = sum(map(len, groups))
    names = vector_names(representation, count * (1 + of_rows))
    return [[names[place].removesuffix(" mean" * of_rows) for place in group] for group in groups]


def standardised(table: np.ndarray) -> np.ndarray:
    """Each column's standard scores, which are 0 where it is constant."""
    centred = table - table.mean(axis=0, dtype=np.float64)
    return np.asarray(centred / np.where(np.ptp(table, axis=0) > 0, centred.std(axis=0), np.inf))


def some_rows(segments: Segments, case: int) -> np.ndarray:
    """A few of a case's segments, from across its recordings."""
    rows = np.flatnonzero(segments.cases == case)
    return np.asarray(rows[_evenly(len(rows), _SEGMENTS_OF_A_CASE)])


def _evenly(count: int, most: int) -> np.ndarray:
    """Up to ``most`` of ``count`` places, from the first to the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)
