"""A model's answers as a table or as CSV."""

from collections.abc import Sequence
from typing import Any

from chestlab.tables import aligned, to_csv

Answer = dict[str, Any]


def as_table(answers: Sequence[Answer]) -> str:
    rows = _rows(answers)
    hidden = ("label", "threshold", "message", "warnings", "verdict")
    columns = [name for name in _columns(rows) if name not in hidden]
    cells = [[_shown(row.get(name)) for name in columns] for row in rows]
    header = ["label" if name == "label_name" else name for name in columns]
    messages = [answer["message"] for answer in answers if answer["message"]]
    warnings = [
        f"warning: {_name(answer)}: {warning}" for answer in answers for warning in answer["warnings"]
    ]
    threshold = answers[0]["threshold"]
    footer = ("" if threshold is None else f"The threshold is {threshold:.3f}. ") + answers[0]["notice"]
    return "\n".join([aligned([header, *cells]), "", *messages, *warnings, footer])


def as_csv(answers: Sequence[Answer]) -> str:
    import pandas as pd  # slow to import, and the other formats do without

    rows = _rows(answers)
    return to_csv(pd.DataFrame(rows, columns=_columns(rows)).astype({"label": "Int64"}))


def _shown(value: object) -> str:
    return "-" if value is None else f"{value:.3f}" if isinstance(value, float) else str(value)


def _name(answer: Answer) -> str:
    return str(answer.get("file") or answer["case"])


def _rows(answers: Sequence[Answer]) -> list[Answer]:
    """A row for each answer, or for each of its events if the model scores those."""
    rows = []
    for answer in answers:
        row = _flat(answer) | {"warnings": " ".join(answer["warnings"])}
        row["verdict"] = answer["verdict"]["advice"] if answer["verdict"] else ""
        rows += [row | _flat(event) for event in answer["events"] if "score" in event] or [row]
    return rows


def _columns(rows: Sequence[Answer]) -> list[str]:
    return sorted(dict.fromkeys(name for row in rows for name in row), key=lambda name: name == "verdict")


def _flat(answer: Answer) -> dict[str, Any]:
    """With a column for each class's or finding's score, unless ``score`` alone says it all."""
    row = {key: value for key, value in answer.items() if key not in ("events", "notice", "scores", "labels")}
    scores = answer["scores"] or {}
    plain = len(scores) == 2 and "labels" not in answer
    return row | {f"score_{name}": score for name, score in scores.items() if not plain}
