"""The tables of what a result would mean, and of how many subjects a surer answer would take."""

from chestlab.evaluation.learning_curve import subjects_needed
from chestlab.evaluation.measuring import BY_GROUP, OF_RANKING
from chestlab.evaluation.result import Result
from chestlab.metrics.bootstrap import Estimate
from chestlab.metrics.utility import Utility, answered
from chestlab.reporting.report.table import Row, Table, heading

PREVALENCES = (0.01, 0.05, 0.1, 0.2, 0.5)


def predictive_tables(result: Result) -> dict[str, Table]:
    ratios: list[Row] = []
    values: list[Row] = []
    once = result.task.contrasts(result.cases)
    for name, contrast in result.task.contrasts(result.predictions).items():
        utility, cases = Utility.of(contrast, result.bootstrap), once[name]
        known, missing = cases.positive | cases.negative, ~answered(cases)
        if not known.any():
            continue
        ratios.append(
            {
                "Class": name,
                "Of a positive result": utility.positive_ratio,
                "Of a negative result": utility.negative_ratio,
                "No result, in the class": f"{(missing & cases.positive).sum()} of {cases.positive.sum()}",
                "No result, in the rest": f"{(missing & cases.negative).sum()} of {cases.negative.sum()}",
            }
        )
        here = utility.positive_value, utility.negative_value, float(missing[known].mean())
        settings = {f"{cases.positive[known].mean():.0%}, as here": here}
        settings |= {f"{prevalence:.0%}": utility.at(prevalence) for prevalence in PREVALENCES}
        values += [
            {
                "Class": name,
                "Prevalence": prevalence,
                "PPV": positive,
                "NPV": negative,
                "No result": unanswered,
            }
            for prevalence, (positive, negative, unanswered) in settings.items()
        ]
    return {
        "predictive_values": Table(
            "Predictive values",
            values,
            "PPV is the chance that a positive result is right, and NPV that a negative one is, if the "
            "screen does as well in the people who are screened. A case with no score gets no result, so "
            "is in neither.",
        ),
        "likelihood_ratios": Table(
            "Likelihood ratios", ratios, "How many times as often the class gets that result as the rest do."
        ),
    }


def learning_table(result: Result) -> Table:
    rows: list[Row] = [
        {
            "Subjects trained on": point["subjects"],
            **{heading(metric): Estimate.of(point, metric) for metric in OF_RANKING},
            **({"Not fitted": point["problem"]} if "problem" in point else {}),
        }
        for point in result.learning_curve
    ]
    note = "Subjects are drawn inside each training fold, and the cases that are tested stay the same."
    return Table("Learning curve", rows, note)


def sample_size(result: Result) -> Table:
    width, subjects = result.scoring.wanted_width, int(result.metrics["n_subjects"])
    rows: list[Row] = [
        {
            "Metric": heading(metric),
            f"Width with {subjects} subjects": estimate.high - estimate.low,
            "Subjects needed": subjects_needed(estimate, subjects, width),
        }
        for metric in BY_GROUP
        if metric in result.metrics and not result.leaky
        for estimate in [result.estimate(metric)]
    ]
    note = (
        "A rough guide: it takes the classes, the confounders and the figures to stay as they are. "
        "metrics.wanted_width sets the width."
    )
    return Table(f"Subjects to test for a 95% interval {width:g} wide", rows, note)
