"""Label Studio's exports of audio regions: JSON, JSON-MIN, CSV and TSV, and a storage's single files."""

import json
import re
from collections import defaultdict
from typing import Any, NamedTuple
from urllib.parse import unquote

from chestlab import tables
from chestlab.audio.annotations.names import names_audio
from chestlab.audio.annotations.source import LabelFile

_Fields = dict[str, Any]


class _Annotation(NamedTuple):
    """One person's work on one recording. Of several, the greatest ``rank`` is read."""

    rank: tuple[bool, str]
    values: list[_Fields]


def matches(content: Any) -> bool:
    items = content if isinstance(content, list) else [content]
    marks = {"annotations", "completions", "predictions", "result", "annotation_id", "annotator"}
    return all(isinstance(item, dict) for item in items) and (
        not items or any(marks & item.keys() or any(map(_regions, item.values())) for item in items)
    )


def has_header(keys: list[str]) -> bool:
    return {"annotation_id", "annotator", "lead_time"} <= set(keys) and "start" not in keys


def read_table(source: LabelFile, sheet: tables.Sheet) -> None:
    items = []
    for record in tables.with_header(source.path, sheet).records:
        try:
            items.append(
                {key: json.loads(cell) if cell[:2] == "[{" else cell for key, cell in record.items()}
            )
        except ValueError as error:
            raise source.error("has damaged regions. Export it again.", f"row {record.number}") from error
    read(source, items)


def read(source: LabelFile, content: list[_Fields] | _Fields) -> None:
    by_name = defaultdict[str, list[_Annotation]](list)
    try:
        for item in content if isinstance(content, list) else [content]:
            name, annotations = _task(source, item)
            by_name[name] += annotations
        for name, annotations in by_name.items():
            if not annotations:
                source.warn("has tasks that were skipped or not annotated. Their recordings are not listed.")
                continue
            if len(annotations) > 1:
                source.warn(
                    "has several annotations of a recording. The ground truth is read, or else the last."
                )
            _add(source, name, sorted(annotations, key=lambda annotation: annotation.rank)[-1].values)
    except (KeyError, TypeError, AttributeError) as error:
        raise source.error(f"is not as Label Studio exports ({error!r}). Export it again.") from error
    if by_name and not source.events:
        raise source.error("has no annotation that was submitted. Submit one, and export it again.")


def _task(source: LabelFile, item: _Fields) -> tuple[str, list[_Annotation]]:
    if "result" in item:  # a storage holds each annotation, with its task inside it
        task = item.get("task")
        item = {"data": task["data"] if isinstance(task, dict) else {}, "annotations": [item]}
    if {"annotations", "completions", "predictions"}.isdisjoint(item):  # the flat forms
        values = [region for field in item.values() for region in _regions(field)]
        was_annotated = (values or item.get("annotation_id")) and not item.get("was_cancelled")
        return _recording(source, item), [_Annotation(_rank(item), values)] if was_annotated else []
    if item.get("predictions"):
        source.warn("has a model's predictions, which are passed over.")
    return _recording(source, item["data"]), [
        _Annotation(_rank(work), [result.get("value", {}) for result in work["result"]])
        for work in item.get("annotations") or item.get("completions") or []
        if not work.get("was_cancelled") and not work.get("skipped")
    ]


def _rank(work: _Fields) -> tuple[bool, str]:
    return work.get("ground_truth") is True, str(work.get("updated_at") or work.get("created_at") or "")


def _regions(field: Any) -> list[_Fields]:
    return (
        [part for part in field if isinstance(part, dict) and "start" in part]
        if isinstance(field, list)
        else []
    )


def _recording(source: LabelFile, data: _Fields) -> str:
    """The file's name, less the address of the server or bucket and the prefix that an upload gets."""
    names = {}
    for key, address in data.items():
        if isinstance(address, str):
            path = unquote(re.sub(r"^.*/data/local-files/\?d=", "", address).partition("?")[0])
            names[key] = re.sub(r"^.*\bupload/(\d+/)?([0-9a-f]{8}-)?|^\w+://[^/]*/", "", path)
    sounds = set(filter(names_audio, names.values())) or {
        names[key] for key in names.keys() & {"audio", "url"}
    }
    if data and len(sounds) != 1:
        raise source.error(f"has a task with {len(sounds)} audio files. Export a project with one in each.")
    return max(sounds, default="")


def _add(source: LabelFile, name: str, values: list[_Fields]) -> None:
    """A region has a value for each control: its labels, and perhaps choices or a text."""
    source.events.setdefault(name, [])
    regions = defaultdict[tuple[Any, ...], list[_Fields]](list)
    for found in values:
        if "start" in found:
            regions[found["start"], found["end"], found.get("channel")].append(found)
        else:
            source.warn("has answers about whole recordings, or relations, which are passed over.")
    for number, ((start, end, _), parts) in enumerate(regions.items(), 1):
        place = f"region {number} of {name}"
        answers = {key for part in parts for key in part if part[key]} - {"start", "end", "channel"}
        chosen = next((key for key in ("labels", "choices", "taxonomy", "text") if key in answers), "")
        if unused := sorted(answers - {chosen}):
            source.warn(f"has {' and '.join(unused)} on its regions, which are passed over.")
        for label in [text for part in parts for text in _texts(part.get(chosen, []))] or [""]:
            source.add(place, source.time(place, start), source.time(place, end), label, name)


def _texts(answer: Any) -> list[str]:
    """A taxonomy's answer is a path, whose last step is the label."""
    items = answer if isinstance(answer, list) else [answer]
    return [str(item[-1] if item and isinstance(item, list) else item).strip() for item in items]
