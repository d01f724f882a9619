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
from chestlab.tracking.store import open_store, store_errors
from chestlab.tracking.sweeps import sweep_run


def log(result: Result | Comparison, *, register: bool = True) -> Outcome:
    """Log a result, or all of a comparison's, to the workspace's MLflow store, and register the winner.

    A model that could not be loaded again, such as one of a class defined in a notebook, is refused before
    anything is logged. With ``register=False`` only the figures are logged, and any model will do.

    Examples
    --------
    >>> chestlab.log(chestlab.evaluate(pipeline, dataset)).model  # doctest: +SKIP
    'models:/table@champion'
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
    with sweep_run(open_store(), name, kind=kind, key=uuid.uuid4().hex, tags=origin) as sweep:
        sealed = {tags.VALIDATION: winner.study.digest} if comparison.test else {}
        for result in comparison.results:
            with open_child(sweep, result.name, result.config) as run:
                run.log(tags={**(marks or {}), **sealed})
                record(run, result, audit=audit, with_model=registers and result is winner)
        if comparison.test:
            with open_child(sweep, f"{winner.name} (test)", winner.config) as run:
                run.log(tags={tags.TEST_OF: standings_of(sweep)[0].winner.id})
                record(run, winner, audit=audit, with_model=registers)
        return conclude(sweep, standings_of(sweep), output, registers=registers)
