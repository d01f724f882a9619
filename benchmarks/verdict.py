"""A seeded study of the verdict itself: how often it is fooled, how often intervals hold, and its power.

Each simulated study has Gaussian features in place of audio, and a nearest-mean classifier that is really
cross-validated, so the scores have the dependence that true out-of-fold scores have. The folds, matching,
intervals, baseline and tests are chestlab's own.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from scipy import special, stats

from chestlab.evaluation import shortcut
from chestlab.evaluation.result import Result, StudyRecord
from chestlab.evaluation.strata import banded, matched_sets, strata_of
from chestlab.evaluation.verdict import LEAST_LEAD, above_chance, lead_over
from chestlab.screener.folds import subject_folds
from chestlab.tasks import TwoClasses

NULL_STUDIES, POWER_STUDIES = 500, 100
FEATURES = 20
shortcut.TREES = 20  # a fifth of the baseline's: quicker, and a slightly lower bar
TASK, CONFIG = TwoClasses(("well", "ill")), {"seed": 0, "metrics": {"bootstrap": 300}}
COVERED = ("matched_auroc", "sensitivity", "specificity")


@dataclass
class World:
    """One study's subjects, half of them ill. Unless a kind of study says otherwise, all is noise."""

    labels: np.ndarray
    technical: np.ndarray
    shift: float = 0.0  # of the first feature, in the ill
    nuisance: np.ndarray | float = 0.0  # added to the second feature
    confounders: dict[str, np.ndarray] = field(default_factory=dict)
    scores: np.ndarray | None = None  # in place of a classifier's
    scored: np.ndarray | bool = True
    true_auroc: float | None = 0.5  # matched; None where only the baseline can tell


def noise(world: World, rng: np.random.Generator) -> World:
    return world


def site(world: World, rng: np.random.Generator) -> World:
    phone = rng.random(len(world.labels)) < 0.25 + 0.5 * world.labels
    return replace(world, nuisance=3.0 * phone, confounders={"site": phone * 1})


def age(world: World, rng: np.random.Generator) -> World:
    years = np.round(rng.normal(45 + 15 * world.labels, 12), 1)
    return replace(world, scores=(years - 52) / 12, confounders={"age": years})


def unscored(world: World, rng: np.random.Generator) -> World:
    return replace(world, scored=rng.random(len(world.labels)) > 0.5 * world.labels)


def more_recordings(world: World, rng: np.random.Generator) -> World:
    world.technical[:, 0] = counts = 1 + rng.binomial(5, 0.2 + 0.6 * world.labels)
    return replace(world, scores=np.array([rng.normal(size=n).max() for n in counts]), true_auroc=None)


def duration(world: World, rng: np.random.Generator) -> World:
    world.technical[:, 0] += world.labels
    return replace(world, scores=world.technical[:, 0], true_auroc=None)


def signal(auroc: float) -> Callable[[World, np.random.Generator], World]:
    """``auroc`` is the best that any classifier could reach."""
    return lambda world, rng: replace(world, shift=2**0.5 * stats.norm.ppf(auroc))


def cross_validated(
    world: World, splits: list, rng: np.random.Generator
) -> tuple[np.ndarray, dict[str, float]]:
    """Out-of-fold margins, and the figures that the folds' models would have on endless new subjects."""
    labels, features = world.labels, rng.normal(size=(len(world.labels), FEATURES))
    features[:, 0] += world.shift * labels
    features[:, 1] += world.nuisance
    margins, truths = np.empty(len(labels)), []
    for train, test in splits:
        well, ill = (features[train][labels[train] == label].mean(axis=0) for label in (0, 1))
        direction = (ill - well) / np.linalg.norm(ill - well)
        cut, gap = direction @ (ill + well) / 2, direction[0] * world.shift
        margins[test] = features[test] @ direction - cut
        truths.append(special.ndtr([gap / 2**0.5, gap - cut, cut]))
    return margins, dict(zip(COVERED, np.mean(truths, axis=0), strict=True))


def one_study(
    kind: Callable, subjects: int, runs: int, rng: np.random.Generator
) -> tuple[bool, dict[str, bool]]:
    """Whether the best run is said to beat the shortcut, and whether the first run's intervals hold."""
    labels, people = np.arange(subjects) % 2, np.arange(subjects)
    world = kind(World(labels, rng.normal(size=(subjects, 6))), rng)
    values = pd.DataFrame(world.confounders, index=people).astype(str)
    strata = np.array(strata_of(banded(values), list(values)))
    splits = subject_folds(labels, people, folds=5, seed=rng.integers(2**32), strata=strata)
    known = {"subject": people, "label": labels, "status": np.where(world.scored, "ok", "no_events")}
    rows = pd.DataFrame(known | {"stratum": matched_sets(strata, values, list(values), people)})

    def result_of(margins: np.ndarray) -> Result:
        decided = np.where(world.scored, margins > 0, np.nan)
        record = StudyRecord("simulated", cross_validated=world.scores is None)
        return Result(
            "run", TASK, record, CONFIG, rows.assign(score=special.expit(margins), predicted=decided), {}
        )

    tried = [cross_validated(world, splits, rng) for _ in range(runs)]
    margins, truths = tried[0]
    first = best = result_of(margins if world.scores is None else world.scores)
    if runs > 1:  # only on plain data, where the rank sum orders runs as the matched AUROC does
        best = result_of(max((own for own, _ in tried), key=lambda own: stats.rankdata(own) @ labels))
    if kind in (site, age, unscored) or world.true_auroc is None:
        truths = {} if world.true_auroc is None else {"matched_auroc": world.true_auroc}
    estimates = (
        first.bootstrap.estimates({name: first.statistics[name] for name in truths})
        if truths and runs == 1
        else {}
    )
    held = {name: estimate.low <= truths[name] <= estimate.high for name, estimate in estimates.items()}
    if not best.statistics["matched_auroc"].defined or not above_chance(best, runs):
        return False, held
    table, order = (
        np.column_stack([world.technical, *world.confounders.values()]),
        np.concatenate([s.test for s in splits]),
    )
    baseline = shortcut.shortcut_scores(table, labels, 2, splits)[np.argsort(order), 1]
    best = replace(best, predictions=best.predictions.assign(shortcut_score=baseline))
    return lead_over("shortcut_", best, runs).low > LEAST_LEAD, held


def row(title: str, kind: Callable, subjects: int, runs: int, studies: int) -> None:
    rng = np.random.default_rng([subjects, runs, *title.encode()])
    beats, held = zip(*(one_study(kind, subjects, runs, rng) for _ in range(studies)), strict=True)
    coverage = pd.DataFrame(held, dtype=float).mean()
    cells = " | ".join(f"{coverage[name]:.1%}" if name in coverage else "" for name in COVERED)
    print(f"| {title} | {subjects} | {runs} | {studies} | {np.mean(beats):.1%} | {cells} |", flush=True)


NULLS = [
    *(("Noise", noise, subjects, runs) for runs in (1, 30) for subjects in (20, 60, 200)),
    ("Noise", noise, 200, 200),
    *(("The features hold only the site, a confounder", site, subjects, 1) for subjects in (20, 200)),
    *(("The score is age, a confounder", age, subjects, 1) for subjects in (20, 200)),
    *(("Noise, with half of the ill unscored", unscored, subjects, 1) for subjects in (20, 200)),
    ("The greatest noise among more recordings of the ill", more_recordings, 200, 1),
    ("The score is the duration, which is no named confounder", duration, 200, 1),
]
POWER = [
    (f"Signal of AUROC {auroc}", signal(auroc), subjects, runs)
    for auroc, subjects, runs in [
        (0.99, 20, 1),
        (0.95, 60, 1),
        (0.85, 60, 1),
        (0.95, 60, 30),
        (0.85, 200, 1),
        (0.75, 200, 1),
        (0.75, 200, 30),
    ]
]

if __name__ == "__main__":
    scale = float(sys.argv[1]) if sys.argv[1:] else 1.0  # under 1 for a quick look
    for studies, kinds in ((NULL_STUDIES, NULLS), (POWER_STUDIES, POWER)):
        for settings in kinds:
            row(*settings, round(studies * scale))
