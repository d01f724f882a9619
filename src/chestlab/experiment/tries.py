"""Counting all that a store has tried on one study's data."""

from collections.abc import Iterable

from chestlab.evaluation.result import StudyRecord
from chestlab.experiment.job import essentials
from chestlab.files import digest
from chestlab.reporting.report.history import History
from chestlab.tracking import tags
from chestlab.tracking.runs import Run, search
from chestlab.tracking.store import Store


def history_of(store: Store, study: StudyRecord) -> History:
    """A run counts if it showed a figure, even one that was pruned or has been deleted since."""
    everything = search(store, {}, deleted_too=True)
    tries = [
        run
        for run in everything
        if tags.PRUNED in run.tags or (run.status == "FINISHED" and tags.FOLDS in run.tags)
    ]
    own = [run for run in tries if study.digest in (run.tags.get(tags.DATA), run.tags.get(tags.VALIDATION))]
    sweeps, datasets = {run.tags[tags.PARENT] for run in own}, set(map(_dataset, own))
    # chestlab 0.1 gave a pruned trial no digest, so it goes by its sweep.
    own += [run for run in tries if tags.DATA not in run.tags and run.tags[tags.PARENT] in sweeps]
    kept = {run.id for sweep in sweeps for run in search(store, {tags.PARENT: sweep})}
    uses = sum(run.tags.get(tags.TEST_SET) == study.test_digest for run in everything)
    return History(
        configurations=len(_configurations(own)),
        runs=len(own),
        sweeps=len(sweeps),
        pruned=sum(tags.PRUNED in run.tags for run in own),
        deleted=sum(run.id not in kept for run in own),
        on_variants=len(
            _configurations(run for run in tries if _dataset(run) in datasets) - _configurations(own)
        ),
        test_uses=uses if study.test_digest else None,
    )


def _configurations(runs: Iterable[Run]) -> set[str]:
    """How a run was measured does not change what was tried. One that fitted no model goes by its name."""
    return {
        digest(
            {key: value for key, value in essentials(run.params).items() if not key.startswith("metrics.")},
            "" if "model" in run.params else run.name,
        )
        for run in runs
    }


def _dataset(run: Run) -> tuple[str | None, ...]:
    return tuple(run.params.get(key) for key in ("dataset", "dataset.path", "dataset.root"))
