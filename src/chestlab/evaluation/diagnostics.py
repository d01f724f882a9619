"""What helps to understand a result: curves, chosen features, subgroups and the worst errors."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from chestlab import workspace
from chestlab.errors import require_choice
from chestlab.evaluation.cross_validation import Fold
from chestlab.evaluation.design import Design
from chestlab.representations.base import Representation
from chestlab.representations.names import vector_names
from chestlab.screener.extraction import Extractor
from chestlab.screener.segments import Segments

ERRORS_OF_EACH_KIND = 3


def curves(folds: Sequence[Fold]) -> dict[str, list[float]]:
    return {f"fold{k}/{name}": curve for k, fold in enumerate(folds) for name, curve in fold.curves.items()}


def chosen_features(representation: Representation, folds: Sequence[Fold]) -> dict[str, int]:
    supports = [support for fold in folds for support in fold.supports]
    if not supports:
        return {}
    names = vector_names(representation, len(supports[0]))
    chosen = (names[index] for support in supports for index in np.flatnonzero(support))
    return dict(Counter(chosen).most_common())


def sound_figures(names: Any, design: Design, segments: Segments, extractor: Extractor) -> dict[str, Any]:
    """The figures that ``plots`` asks for, of the training cases alone: a sealed test stays unseen."""
    if not names:
        return {}
    from chestlab.evaluation.sound_plots import SOUND_FIGURES, Sounds  # matplotlib is slow to import

    names = names if isinstance(names, list | tuple) else [names]
    for name in names:
        require_choice("An item of plots", name, SOUND_FIGURES)
    sounds = Sounds(segments, extractor, design.train, design.cohort.dataset.simulated)
    return {name: SOUND_FIGURES[name](sounds) for name in names}


def worst_errors(predictions: pd.DataFrame, segments: Segments) -> list[dict[str, Any]]:
    """The most confident misses and false alarms, each with its first recording and the segments in it."""
    wrong = predictions[predictions.predicted.notna() & (predictions.predicted != predictions.label)]
    wrong = wrong.assign(ill=wrong.label > 0, gap=(wrong.score - (wrong.label > 0)).abs())
    wrong = wrong.sort_values(["ill", "gap"], ascending=False)
    errors = []
    for case, row in wrong[~wrong.index.duplicated()].groupby("ill").head(ERRORS_OF_EACH_KIND).iterrows():
        rows = segments.rows(np.array([case]))
        source = segments.sources[recording := segments.recordings[rows[0]]]
        events = [segments.events[own] for own in rows if segments.recordings[own] == recording]
        about = {
            "case": row.case,
            "label": int(row.label),
            "predicted": int(row.predicted),
            "score": float(row.score),
        }
        errors.append(
            about | {"file": workspace.portable(source.path), "digest": source.digest, "events": events}
        )
    return errors
