"""ELAN's own documents (.eaf)."""

from collections import defaultdict
from xml.etree.ElementTree import Element

from chestlab.audio.annotations.source import LabelFile

_Spans = dict[str, tuple[float, float]]  # in milliseconds, by the annotation's id


def read(source: LabelFile, root: Element) -> None:
    """Every annotation of every tier. One with no text is labelled with its tier's name."""
    header = root.find("HEADER")
    if header is not None and (units := header.get("TIME_UNITS", "milliseconds")) != "milliseconds":
        raise source.error(
            f"counts time in {units[:40]}. Save it again from ELAN, which writes milliseconds."
        )
    spans, origin = _aligned(source, root), _origin(source, root)
    _add_referring(root, spans)
    for tier in root.iter("TIER"):
        for annotation in tier.iterfind("ANNOTATION/*"):
            place = f"annotation {(key := annotation.get('ANNOTATION_ID', ''))}"
            if key not in spans:
                raise source.error("has no time. In ELAN, align it or remove it.", place)
            start, end = (round(origin + time, 6) / 1000 for time in spans[key])
            label = " ".join(annotation.findtext("ANNOTATION_VALUE", "").split())
            source.add(place, start, end, label or tier.get("TIER_ID", ""))


def _origin(source: LabelFile, root: Element) -> float:
    """Where in the sound the document's time begins, as synchronising it with a video sets."""
    media = list(root.iter("MEDIA_DESCRIPTOR"))
    name = f"/{source.recording.name}" if source.recording else None
    own = [file for file in media if name and file.get("MEDIA_URL", "").endswith(name)]
    sounds = own or [file for file in media if file.get("MIME_TYPE", "").startswith("audio")] or media
    origins = {source.time("TIME_ORIGIN", file.get("TIME_ORIGIN", "0")) for file in sounds}
    if len(origins) > 1:
        raise source.error(
            "links sounds with different offsets, and none is named as the recording. Link it."
        )
    return max(origins, default=0)


def _aligned(source: LabelFile, root: Element) -> _Spans:
    times = {
        slot.get("TIME_SLOT_ID", ""): source.time(
            f"time slot {slot.get('TIME_SLOT_ID')}", slot.get("TIME_VALUE")
        )
        for slot in root.iter("TIME_SLOT")
        if "TIME_VALUE" in slot.attrib
    }
    slots: dict[str, tuple[str, str]] = {}
    for tier in root.iter("TIER"):
        pairs = {
            mark.get("ANNOTATION_ID", ""): (mark.get("TIME_SLOT_REF1", ""), mark.get("TIME_SLOT_REF2", ""))
            for mark in tier.iter("ALIGNABLE_ANNOTATION")
        }
        _share_out(source, dict(pairs.values()), times)
        slots |= pairs
    return {key: (times[a], times[b]) for key, (a, b) in slots.items() if a in times and b in times}


def _share_out(source: LabelFile, following: dict[str, str], times: dict[str, float]) -> None:
    """Boundaries that nobody placed divide their stretch equally, as ELAN shows them."""
    for first in [slot for slot in following if slot in times]:
        chain = [following[first]]
        while chain[-1] not in times and chain[-1] in following and len(chain) <= len(following):
            chain.append(following[chain[-1]])
        if len(chain) > 1 and chain[-1] in times:
            source.warn("has boundaries that were never aligned. They are spread evenly.")
            step = (times[chain[-1]] - times[first]) / len(chain)
            times |= {slot: times[first] + number * step for number, slot in enumerate(chain[:-1], 1)}


def _add_referring(root: Element, spans: _Spans) -> None:
    """A tier's annotations of one parent divide the parent's time equally."""
    families = defaultdict(list)
    for tier in root.iter("TIER"):
        for mark in tier.iter("REF_ANNOTATION"):
            families[tier, mark.get("ANNOTATION_REF", "")].append(mark.get("ANNOTATION_ID", ""))
    while ready := [family for family in families if family[1] in spans]:
        for family in ready:
            (start, end), children = spans[family[1]], families.pop(family)
            step = (end - start) / len(children)
            spans |= {
                child: (start + at * step, start + (at + 1) * step) for at, child in enumerate(children)
            }
