"""SPRSound's JSON files: breaths with a type, timed in milliseconds."""

from typing import Any

from chestlab.audio.annotations.source import LabelFile


def matches(content: Any) -> bool:
    return isinstance(content, dict) and "event_annotation" in content


def read(source: LabelFile, content: dict[str, Any]) -> None:
    if not isinstance(breaths := content["event_annotation"], list):
        raise source.error("has an event_annotation that is not a list. Copy the file again.")
    for number, breath in enumerate(breaths, 1):
        place = f"event {number}"
        if not isinstance(breath, dict) or None in map(breath.get, ("start", "end", "type")):
            raise source.error("lacks its start, end or type. Add it, or remove the event.", place)
        start, end = (source.count(place, breath[key]) / 1000 for key in ("start", "end"))
        source.add(place, start, end, str(breath["type"]))
    if content.get("record_annotation", content.get("recording_annotation")) == "Poor Quality":
        source.warn("calls its recording Poor Quality, so it may have breaths that are not marked.")
