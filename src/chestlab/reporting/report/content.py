"""All that a report holds, which its page and its export both draw on."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from matplotlib.figure import Figure

from chestlab.evaluation import planning_plots, plots
from chestlab.evaluation.comparison import Comparison
from chestlab.files import safe_name
from chestlab.reporting import sweep_plots
from chestlab.reporting.report import accuracy, decisions
from chestlab.reporting.report.characteristics import characteristics_by_class, characteristics_by_site
from chestlab.reporting.report.features import feature_figures, importance_table
from chestlab.reporting.report.flow import exclusion_table
from chestlab.reporting.report.flow_diagram import flow_figure
from chestlab.reporting.report.history import History, pretraining
from chestlab.reporting.report.methods import methods
from chestlab.reporting.report.ranking import ranking_table
from chestlab.reporting.report.statements import Statements
from chestlab.reporting.report.subgroups import subgroup_tables
from chestlab.reporting.report.table import Table


@dataclass(frozen=True)
class Report:
    """The first of ``comparisons`` is told in full; the others, on other data or folds, are ranked."""

    comparisons: list[Comparison]
    findings: list[dict[str, Any]] | None  # of the audit, if there was one
    left_out: list[str]
    command: str
    origin: dict[str, str]
    history: History
    statements: Statements = field(default_factory=Statements)

    @property
    def main(self) -> Comparison:
        return self.comparisons[0]

    @cached_property
    def tables(self) -> dict[str, Table]:
        """Those that have any rows."""
        best = self.main.winner
        sites = characteristics_by_site(best, self.statements.site_column)
        tables = {
            "ranking": ranking_table(self.main, main=True),
            **{
                f"ranking_{k}": ranking_table(other, main=False)
                for k, other in enumerate(self.comparisons[1:], 2)
            },
            "performance": accuracy.performance(self.main),
            "challenge": accuracy.challenge(best),
            "adaptation": accuracy.adaptation(best),
            "by_class": accuracy.by_class(best),
            "calibration_by_class": accuracy.calibration_by_class(best),
            "by_group": accuracy.by_group(best),
            "covariates": accuracy.covariates(best),
            "seeds": accuracy.seeds(best),
            "robustness": accuracy.robustness(best),
            "importance": importance_table(best),
            **decisions.predictive_tables(best),
            **subgroup_tables(best),
            "learning_curve": decisions.learning_table(best),
            "sample_size": decisions.sample_size(best),
            "exclusions": exclusion_table(best),
            "characteristics_by_class": characteristics_by_class(best),
            **{f"characteristics_site_{k}_{safe_name(name)}": sites[name] for k, name in enumerate(sites, 1)},
            "decision_curve": Table("Decision curve", planning_plots.decision_table(best).to_dict("records")),
        }
        return {name: table for name, table in tables.items() if table.rows}

    @cached_property
    def figures(self) -> dict[str, Figure]:
        best = self.main.winner
        figures = {
            "ranking": sweep_plots.ranking_figure(self.main),
            **{f"effect_{group}": figure for group, figure in sweep_plots.effect_figures(self.main).items()},
            **{name: draw(best) for name, draw in plots.RUN_FIGURES.items()},
            "flow": flow_figure(best),
            **feature_figures(best, self.statements.site_column),
        }
        if "decision_curve" in self.tables:
            figures["decision_curve"] = best.plot_decision_curve()
        if any("auroc" in point for point in best.learning_curve):
            figures["learning_curve"] = best.plot_learning_curve()
        return figures

    @property
    def tries(self) -> list[str]:
        return self.history.sentences(self.main.winner, len(self.main.results) + self.main.pruned)

    @property
    def pretraining(self) -> list[str]:
        return pretraining(self.main.winner)

    @property
    def methods(self) -> str:
        return " ".join([*methods(self.main, self.origin["chestlab"]), *self.pretraining, *self.tries])
