"""Which column of a table with a header holds the label, and which the recording's name."""

import re
from collections.abc import Sequence

from chestlab.audio.annotations.names import names_audio
from chestlab.audio.annotations.source import LabelFile
from chestlab.audio.annotations.times import is_time
from chestlab.tables import Table

_LABEL = re.compile(r"label|event_label|event|text|annotation|class|state|type|name")
_REMARK = re.compile(r"(note|comment|remark)s?|description|annotator|rater|author|tier|participant|id|date")
_FILE = re.compile(
    r"((audio|wav|sound|source)_?)?(file|path|recording|record|rec|clip|audio|wav)(_?(name|path|id|stem))?"
    r"|fname|stem|uuid"
)
_PERSON = re.compile(r"(subject|patient|case)(_?id)?")


def cells(table: Table, column: str) -> list[str]:
    """Those that are filled."""
    return [record[column] for record in table.records if record[column]]


def file_column(source: LabelFile, table: Table, candidates: Sequence[str]) -> str:
    """Known by its name, or else by what it holds. Empty if there is none."""
    filled = {
        column: set(found) for column in candidates if column != "label" and (found := cells(table, column))
    }
    stem = source.recording.stem if source.recording else ""
    choices = [
        *(column for column, found in filled.items() if all(map(names_audio, found))),
        *filter(_FILE.fullmatch, filled),
        *(column for column, found in filled.items() if _PERSON.fullmatch(column) and len(found) > 1),
        *(
            column
            for column, found in filled.items()
            if stem in found and not is_time(stem) and not _LABEL.fullmatch(column) and len(filled) > 1
        ),
    ]
    return choices[0] if choices else ""


def label_column(source: LabelFile, table: Table, candidates: Sequence[str]) -> str:
    """The one with a label's usual name, or else the only one that could be. The rest are warned of."""
    filled = [column for column in candidates if cells(table, column)]
    words = [
        column
        for column in filled
        if not _REMARK.fullmatch(column) and not all(map(is_time, cells(table, column)))
    ]
    if "label" in filled:
        chosen = "label"
    elif usual := list(filter(_LABEL.fullmatch, filled)):
        chosen = usual[0]
    elif len(words) > 1:
        raise source.error(f"could have its labels in {' or '.join(words)}. Rename that column to label.")
    else:
        chosen = words[0] if words else filled[0] if len(filled) == 1 else ""
    if unused := [column for column in filled if column != chosen]:
        taken = f"takes its labels from '{chosen}'" if chosen else "has no column of labels"
        source.warn(f"{taken}, and passes over {', '.join(unused)}. To use one of those, name it label.")
    return chosen
