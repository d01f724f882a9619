"""Segmenters' scores as text."""

from collections.abc import Mapping

from chestlab.reporting.terminal import aligned

Metrics = Mapping[str, float]

_SCORES = ("precision", "recall", "overlap_f1", "frame_f1")
_LENGTHS = {"min": "min", "low": "2.5%", "median": "median", "high": "97.5%", "max": "max"}
_LENGTHS |= {"mean": "mean", "std": "deviation", "normality_p": "normality p"}


def training_data_warning(metrics: Metrics) -> str:
    return (
        f"{metrics['n_trained_on']:.0f} recordings are of subjects that its weights were trained on. "
        "'held out' scores each with the one member of the ensemble that never saw it. "
        "'ON ITS TRAINING DATA' (trained_on_f1) is inflated, and says nothing of new recordings."
    )


def segment_scores_text(dataset: str, runs: Mapping[str, Metrics]) -> str:
    """The runs on one dataset, in the order given: their scores, then the lengths of their events."""
    first = next(iter(runs.values()))
    scores: list[list[object]] = [["segmenter", "f1 (95%)", *_SCORES, "found", "failed"]]
    lengths = [["event seconds", *_LENGTHS.values()], _lengths("annotated", first, "annotated")]
    warnings = []
    for name, metrics in runs.items():
        scores.append(_scores(name + ", held out" * bool(metrics["n_trained_on"]), metrics, ""))
        lengths.append(_lengths(name, metrics, "found"))
        if metrics["n_trained_on"]:
            scores.append(_scores(f"{name}, ON ITS TRAINING DATA", metrics, "trained_on_"))
            warnings.append(f"Warning: {name}: {training_data_warning(metrics)}")
        if metrics["n_failed"]:
            warnings.append(
                f"Warning: {name}: {metrics['n_failed']:.0f} recording(s) could not be read or segmented, "
                "so their events count as missed. The run's recordings.csv says which."
            )
    title = (
        f"{dataset}: {first['n_annotated']:.0f} events in {first['n_recordings']:.0f} recordings "
        f"of {first['n_subjects']:.0f} subjects"
    )
    return "\n".join([title, aligned(scores), "", aligned(lengths), "", *warnings]).rstrip()


def _scores(name: str, metrics: Metrics, prefix: str) -> list[object]:
    f1 = f"{metrics[f'{prefix}f1']:.3f}"
    if f"{prefix}f1_low" in metrics:
        f1 += f" ({metrics[f'{prefix}f1_low']:.3f} to {metrics[f'{prefix}f1_high']:.3f})"
    others = [f"{metrics[prefix + score]:.3f}" for score in _SCORES]
    return [name, f1, *others, int(metrics[f"{prefix}n_found"]), int(metrics["n_failed"])]


def _lengths(name: str, metrics: Metrics, side: str) -> list[str]:
    values = (metrics.get(f"{side}_seconds_{key}") for key in _LENGTHS)
    return [name, *("-" if value is None else f"{value:.3f}" for value in values)]
