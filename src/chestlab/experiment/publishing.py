"""Logging results that were made outside a sweep, as a sweep of their own."""

import tempfile
import uuid
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from chestlab.errors import InputError
from chestlab.evaluation.comparison import Comparison
from chestlab.evaluation.result import Result
from chestlab.experiment import artifacts
from chestlab.experiment.conclusion import Outcome, conclude
from chestlab.experiment.output import Output
from chestlab.experiment.provenance import code_tags
from chestlab.experiment.recording import open_child, record
from chestlab.experiment.standings import standings_of
from chestlab.screener.storage import require_loadable
from chestlab.tracking import tags
from chestlab.tracking.logged_models import model_of
from chestlab.tracking.registry import version_at
from chestlab.tracking.store import Store, open_store, store_errors
from chestlab.tracking.sweeps import sweep_run


def log(result: Result | Comparison, *, register: bool = True) -> Outcome:
    """Log a result, or all of a comparison's, to the workspace's MLflow store, and register the winner.

    A model that could not be loaded again, such as one of a class defined in a notebook, is refused before
    anything is logged. With ``register=False`` only the figures are logged, and any model will do.

    Examples
    --------
    >>> import chestlab
    >>> from chestlab import datasets, representations
    >>> from sklearn.naive_bayes import GaussianNB
    >>> dataset = datasets.SimulatedHeart(subjects=20, recordings_per_subject=1, effect=3)
    >>> pipeline = chestlab.Pipeline(representation=representations.HeartMel(), model=GaussianNB())
    >>> outcome = chestlab.log(chestlab.evaluate(pipeline, dataset))
    <BLANKLINE>
    ...
    >>> outcome.model
    'models:/simulated_heart@champion'
    """
    if not isinstance(result, Result | Comparison):
        raise InputError(
            f"Cannot log a {type(result).__name__}. Give what chestlab.evaluate or compare returned."
        )
    comparison = result if isinstance(result, Comparison) else Comparison([result])
    # A finished model that was only tested here, or someone else's scores, has nothing new to register.
    registers = register and comparison.winner.fitted
    if registers:
        with tempfile.TemporaryDirectory() as temporary:
            artifacts.write_model(Path(temporary), comparison.winner)
            require_loadable(Path(temporary, artifacts.CARD).parent)
    return publish(comparison, kind="python", command="chestlab.log", registers=registers)


@store_errors()
def publish(
    comparison: Comparison,
    *,
    kind: str,
    command: str,
    registers: bool,
    marks: Mapping[str, str] | None = None,
    audit: dict[str, Any] | None = None,
    output: Output | None = None,
) -> Outcome:
    winner, origin = comparison.winner, code_tags() | {tags.COMMAND: command}
    name = f"{winner.study.dataset}: {winner.name}"
    store = open_store()
    given = _logged_model(store, (marks or {}).get(tags.TESTED_MODEL, ""))
    with sweep_run(store, name, kind=kind, key=uuid.uuid4().hex, tags=origin) as sweep:
        sealed = {tags.VALIDATION: winner.study.digest} if comparison.test else {}
        for result in comparison.results:
            with open_child(sweep, result.name, result.config) as run:
                run.log(tags={**(marks or {}), **sealed})
                record(run, result, audit=audit, with_model=registers and result is winner, given_model=given)
        if comparison.test:
            with open_child(sweep, f"{winner.name} (test)", winner.config) as run:
                run.log(tags={tags.TEST_OF: standings_of(sweep)[0].winner.id})
                record(run, winner, audit=audit, with_model=registers)
        return conclude(sweep, standings_of(sweep), output, registers=registers)


def _logged_model(store: Store, reference: str) -> str | None:
    """Its id, if the reference is to a registered version whose run has one."""
    version = version_at(store, reference)
    model = model_of(version.run) if version and version.run else None
    return model.model_id if model else None
