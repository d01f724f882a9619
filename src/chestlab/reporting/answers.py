"""A model's answers as a table or as CSV."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from chestlab.reporting.terminal import aligned
from chestlab.tables import to_csv

Answer = dict[str, Any]


def as_table(answers: Sequence[Answer]) -> str:
    rows = _rows(answers)
    columns = [name for name in rows if name not in ("label", "threshold", "message", "warnings")]
    cells = rows[columns].map(
        lambda value: "-" if pd.isna(value) else f"{value:.3f}" if isinstance(value, float) else value
    )
    header = ["label" if name == "label_name" else name for name in columns]
    messages = [answer["message"] for answer in answers if answer["message"]]
    warnings = [
        f"warning: {_name(answer)}: {warning}" for answer in answers for warning in answer["warnings"]
    ]
    footer = f"The threshold is {answers[0]['threshold']:.3f}. {answers[0]['notice']}"
    return "\n".join([aligned([header, *cells.to_numpy()]), "", *messages, *warnings, footer])


def as_csv(answers: Sequence[Answer]) -> str:
    return to_csv(_rows(answers).astype({"label": "Int64"}))


def _name(answer: Answer) -> str:
    return str(answer.get("file") or answer["case"])


def _rows(answers: Sequence[Answer]) -> pd.DataFrame:
    """A row for each answer, or for each of its events if the model scores those."""
    rows = []
    for answer in answers:
        row = {key: value for key, value in answer.items() if key not in ("events", "notice")}
        row["warnings"] = " ".join(answer["warnings"])
        rows += [row | event for event in answer["events"] if "score" in event] or [row]
    return pd.DataFrame(rows)
