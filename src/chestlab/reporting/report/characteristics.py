"""A paper's first table: who the participants were, by class and by site."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from chestlab.errors import InputError, suggest
from chestlab.evaluation.participants import Profile, class_members, profiler
from chestlab.evaluation.result import Result
from chestlab.reporting.report.ordering import in_natural_order
from chestlab.reporting.report.table import Row, Table
from chestlab.tables import column_key

NOT_GIVEN = "(not given)"


def characteristics_by_class(result: Result) -> Table:
    people = result.participants
    if people:
        profiles = {"All tested": people["tested"], **people["by_class"]}
        profiles |= {"Training part": people["training_only"]} if people["training_only"]["cases"] else {}
    else:
        everyone = np.ones(len(result.cases), bool)
        profiles = _profiles(result, {"All tested": everyone, **class_members(result.task, result.cases)})
    note = "Counts are of cases. Only metadata with a few shared values, or with numbers, is kept."
    return Table("Characteristics by class", _rows(profiles), note)


def characteristics_by_site(result: Result, column: str | None) -> dict[str, Table]:
    """By ``column``, or else by the groups that were left out, or else by each confounder."""
    sites = result.participants["by_site"] if result.participants else {}
    if column or not sites:
        names = {column_key(name): name for name in (*result.subgroups, *sites)}
        if column and column_key(column) not in names:
            advice = suggest(column, names.values()) if names else "It has none, so remove the line."
            raise InputError(
                f"site_column is '{column}' in the study's file, and the sweep kept no such column with a "
                f"few values. {advice}"
            )
        wanted = map(column_key, [column] if column else result.study.confounders)
        sites = {
            name: sites.get(name) or _by_value(result, name) for name in filter(None, map(names.get, wanted))
        }
    return {
        name: Table(
            f"Characteristics by {name}",
            _rows({value or NOT_GIVEN: own[value] for value in in_natural_order(own)}, without=name),
        )
        for name, own in sites.items()
    }


def _by_value(result: Result, column: str) -> dict[str, Profile]:
    values = np.array(result.subgroups[column])[result.cases.index]
    return _profiles(result, {str(value): values == value for value in set(values)})


def _profiles(result: Result, masks: Mapping[str, np.ndarray]) -> dict[str, Profile]:
    """From the tested cases' subgroups, for what the run did not count itself."""
    columns = pd.DataFrame(result.subgroups, result.predictions.index).loc[result.cases.index]
    profile = profiler(result.task, result.cases, columns, {})
    return {name: profile(mask) for name, mask in masks.items()}


def _rows(profiles: Mapping[str, Profile], without: str = "") -> list[Row]:
    def row(name: str, value: str, cells: list[str]) -> Row:
        return {"Characteristic": name, "Group": value, **dict(zip(profiles, cells, strict=True))}

    def shares(counts: list[int]) -> list[str]:
        return [f"{n} ({n / max(1, own['cases']):.0%})" for n, own in zip(counts, everyone, strict=True)]

    everyone = list(profiles.values())
    rows = [
        row("cases", "", [str(own["cases"]) for own in everyone]),
        row("subjects", "", [str(own["subjects"]) for own in everyone]),
        *(
            row("class", name, shares([own["classes"][name] for own in everyone]))
            for name in everyone[0]["classes"]
        ),
    ]
    for column in (name for name in everyone[0]["levels"] if name != without):
        values = in_natural_order(value for own in everyone for value in own["levels"][column])
        if any(quartiles := [own["quartiles"].get(column) for own in everyone]):
            cells = ["{1:.4g} ({0:.4g} to {2:.4g})".format(*own) if own else "" for own in quartiles]
            rows.append(row(column, "median (quartiles)", cells))
            values = [value for value in values if " to " not in value]  # the bands would say it again
        for value in values:
            rows.append(
                row(
                    column,
                    value or NOT_GIVEN,
                    shares([own["levels"][column].get(value, 0) for own in everyone]),
                )
            )
    return rows
