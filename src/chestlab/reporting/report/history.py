"""What else bears on a figure: the other tries on the same data, and weights that were trained elsewhere."""

from typing import NamedTuple

from chestlab.evaluation.result import Result
from chestlab.evaluation.weight_origins import weight_origins
from chestlab.notes import counted


class History(NamedTuple):
    """Of one study's data, in the whole store as it is now.

    Parameters
    ----------
    configurations, runs, sweeps
        With those that were ``pruned`` or ``deleted``.
    on_variants
        More configurations, on a dataset of the same name and place whose digest differs.
    test_uses
        How often its test set was scored; None if it has no recorded one.
    """

    configurations: int
    runs: int
    sweeps: int
    pruned: int = 0
    deleted: int = 0
    on_variants: int = 0
    test_uses: int | None = None

    def sentences(self, result: Result, in_sweep: int) -> list[str]:
        tried = (
            f"In all, {counted(self.configurations, 'configuration')} "
            f"{'was' if self.configurations == 1 else 'were'} tried on this data, in "
            f"{counted(self.runs, 'run')} of {counted(self.sweeps, 'sweep')} ({self.pruned} pruned, "
            f"{self.deleted} since deleted)."
        )
        if self.on_variants:
            tried += (
                f" The store also holds {self.on_variants} on this dataset with other cases, labels, "
                "confounders or covariates."
            )
        if self.configurations + self.on_variants > in_sweep:
            tried += " No figure here is corrected for those outside its own comparison."
        if self.test_uses is None:
            return [tried, *["Uses of the test set were not recorded."] * (not result.study.cross_validated)]
        ordinal = f"; this was use {use:.0f}" if (use := result.metrics.get("test_uses")) else ""
        return [tried, f"The test set has been used {counted(self.test_uses, 'time')}{ordinal}."]


def pretraining(result: Result) -> list[str]:
    origins = result.weight_origins
    if origins is None and "model" not in result.config:
        return ["How the scores were made, and from what weights, is not known to chestlab."]
    origins = weight_origins(result.config) if origins is None else origins
    return origins or ["None of chestlab's pretrained networks was used."]
