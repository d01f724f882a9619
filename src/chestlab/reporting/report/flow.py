"""The flow of participants, from the recordings that were listed to the cases that got a result."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from chestlab.evaluation.cases import SUBSAMPLED, reason_in_words
from chestlab.evaluation.participants import Profile, class_members
from chestlab.evaluation.result import Result
from chestlab.notes import counted
from chestlab.reporting.report.table import Row, Table


class Step(NamedTuple):
    """A box of the diagram. One that ``leaves`` stands beside the line."""

    title: str
    details: list[str]
    leaves: bool = False


def flow_steps(result: Result) -> list[Step]:
    people, cases, unusable = result.participants, result.cases, int(result.metrics["n_excluded"])
    thinned = [entry.detail for entry in result.study.excluded if entry.reason == SUBSAMPLED]
    steps = (
        [Step(f"Listed: {counted(people['recordings'] + left_out(result), 'recording')}", [])]
        if people
        else []
    )
    if unusable:
        details = [
            f"{row['Recordings']} {row['Label']}: {row['Reason']}"
            for row in _exclusions(result)
            if row["Reason"] != reason_in_words(SUBSAMPLED)
        ]
        steps.append(
            Step(f"Excluded: {counted(unusable, 'recording')}", details or ["classes not recorded"], True)
        )
    if thinned:
        steps.append(Step(f"Dropped by subsample: {counted(len(thinned), 'recording')}", thinned[:1], True))
    if people:
        untested = "Only trained on" if "model" in result.config else "In the training part, not tested"
        parts = [(untested, people["training_only"]), ("Neither trained on nor tested", people["unused"])]
        steps.append(_cases("Eligible", people["eligible"]))
        steps += [_cases(title, part)._replace(leaves=True) for title, part in parts if part["cases"]]
    members, scored = class_members(result.task, cases), (cases.status == "ok").to_numpy()
    noun = "segment" if tests_segments(result) else "case"
    subjects = f" of {counted(cases.subject.nunique(), 'subject')}" * (noun == "case")
    totals = {name: own.sum() for name, own in members.items()}
    steps.append(Step(f"Tested: {counted(len(cases), noun)}{subjects}", [_by_class(totals)]))
    if not scored.all():
        details = [f"{row['Cases']} {row['Label']}: {row['Reason']}" for row in _unscored(result)]
        steps.append(Step(f"No score: {counted(int((~scored).sum()), noun)}", details, True))
    outcomes = [
        f"{name}: " + _by_class({f"called {called}": count for called, count in row.iloc[:-1].items()})
        for name, row in result.task.confusion(cases).iterrows()
    ]
    return [*steps, Step(f"With a result: {counted(int(scored.sum()), noun)}", outcomes)]


def left_out(result: Result) -> int:
    """Recordings. ``n_excluded`` lacks those that ``subsample`` dropped, and format 1 has only that count."""
    return max(len(result.study.excluded), int(result.metrics["n_excluded"]))


def tests_segments(result: Result) -> bool:
    """Whether the rows of its predictions are segments of a balanced set, as with ``evaluation=leaky``."""
    return "shortcut_score" not in result.predictions or bool(result.predictions.shortcut_score.isna().all())


def exclusion_table(result: Result) -> Table:
    rows = [{"Stage": "excluded", **row} for row in _exclusions(result)]
    rows += [{"Stage": "no score", **row} for row in _unscored(result)]
    note = (
        "An excluded recording is in no figure; its case stays if it has another. A case with no score is "
        "tested."
    )
    return Table("Exclusions and cases with no score", rows, note)


def _exclusions(result: Result) -> list[Row]:
    excluded = result.study.excluded
    recordings = Counter((entry.reason, entry.label) for entry in excluded)
    cases = Counter(key[:2] for key in {(entry.reason, entry.label, entry.case) for entry in excluded})
    return [
        {
            "Reason": reason_in_words(reason),
            "Label": label or "(no label)",
            "Recordings": count,
            "Cases": cases[reason, label],
        }
        for (reason, label), count in sorted(recordings.items())
    ]


def _unscored(result: Result) -> list[Row]:
    cases = result.cases[result.cases.status != "ok"]
    return [
        {"Reason": reason_in_words(status), "Label": name, "Cases": int(count)}
        for name, members in class_members(result.task, cases).items()
        for status, count in cases.status[members].value_counts().items()
    ]


def _cases(title: str, profile: Profile) -> Step:
    counts = f"{counted(profile['cases'], 'case')} of {counted(profile['subjects'], 'subject')}"
    return Step(f"{title}: {counts}", [_by_class(profile["classes"])])


def _by_class(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{count:,} {name}" for name, count in counts.items())
