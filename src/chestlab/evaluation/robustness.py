"""How far held-out scores move when the recordings pass through a filter, a codec, noise or another gain."""

from collections.abc import Mapping
from dataclasses import replace

from chestlab.audio.devices import PROBES, Probe
from chestlab.errors import InputError
from chestlab.evaluation.cross_validation import OutOfFold, prediction_table
from chestlab.evaluation.design import Design
from chestlab.evaluation.gathering import gather
from chestlab.evaluation.measuring import ranking_of
from chestlab.kinds import Kind
from chestlab.notes import Note, listed
from chestlab.screener.extraction import Extractor
from chestlab.screener.segments import Segments

FRAGILE = 0.2  # of the decisions, changed by one probe


def with_probes(segments: Segments, design: Design, extractor: Extractor, kind: Kind) -> Segments:
    """Each changed recording is segmented afresh, as a new one would be."""
    if design.procedure:
        raise InputError(
            "metrics.robustness needs held-out cases, which a leaky design lacks. Set it to false."
        )
    probed = {
        name: gather(design.cohort, extractor, kind, deferred=segments.deferred, device=Probe(name))
        for name in PROBES
    }
    return replace(
        segments, probed={name: replace(own, covariates=segments.covariates) for name, own in probed.items()}
    )


def robustness_metrics(design: Design, tested: OutOfFold) -> dict[str, float]:
    """Each case is scored by the same fitted screener with and without each probe."""
    rows, task, metrics = tested.predictions, design.cohort.task, dict[str, float]()
    for name in tested.folds[0].probed if tested.folds else ():
        changed = prediction_table(design, [fold.probed[name] for fold in tested.folds])
        scored = (rows.status == "ok").to_numpy() & (changed.status == "ok").to_numpy()
        shifts = abs(changed.score.to_numpy() - rows.score.to_numpy())[scored]
        flipped = changed.predicted.fillna(-1).to_numpy() != rows.predicted.fillna(-1).to_numpy()
        figures = {"shift": shifts.mean()} if len(shifts) else {}
        figures |= {"flipped": flipped.mean(), "auroc": ranking_of(task, changed)["auroc"].value}
        metrics |= {f"robustness/{name}/{figure}": float(value) for figure, value in figures.items()}
    return metrics


def fragility_notes(metrics: Mapping[str, float]) -> list[Note]:
    shares = {name: metrics.get(f"robustness/{name}/flipped", 0.0) for name in PROBES}
    fragile = [f"{share:.0%} under the {name}" for name, share in shares.items() if share >= FRAGILE]
    message = (
        f"Another device may mislead it: of its decisions, {listed(fragile)} change. Try balancer=devices or "
        "representation.normalise_recording=level."
    )
    return [Note("fragile", message)] if fragile else []
