"""Findings about the audio: files that cannot be used, clipping, copies and excerpts."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from scipy.cluster.hierarchy import DisjointSet

from chestlab.datasets.labelling import Label
from chestlab.evaluation.audit.findings import Finding
from chestlab.evaluation.cases import UNJUDGEABLE, Probed
from chestlab.evaluation.duplicates import Link, links
from chestlab.notes import counted, examples

_CLIPPED_SHARE = 0.005
_CURES = {
    "missing": "Correct the paths",
    "unreadable": "Export them again",
    "truncated": "Copy or export them again",
    "non_finite": "Export them again",
    "too_large": "Cut them into parts",
    "too_long": "Cut them into parts",
}

Group = Sequence[Probed]


def file_findings(probed: Sequence[Probed]) -> Iterator[Finding]:
    by_status = defaultdict(list)
    for heard in probed:
        by_status[heard.properties.status].append(heard)
    for status, files in sorted(by_status.items()):
        if status != "ok":
            fate = "They get no score" if status in UNJUDGEABLE else "Training leaves them out"
            advice = f"{fate}. {_CURES.get(status, 'Record them again')}."
            severity = "warning" if status in UNJUDGEABLE else "error"
            yield Finding(status, severity, *_about_files(status.replace("_", " "), files, advice))
    if clipped := [heard for heard in probed if heard.properties.clipped >= _CLIPPED_SHARE]:
        advice = "They are used, but are distorted. Record at a lower gain."
        yield Finding(
            "clipped",
            "warning",
            *_about_files(f"clipped in {_CLIPPED_SHARE:.1%} of samples or more", clipped, advice),
        )


def copy_findings(probed: Sequence[Probed], labels: Sequence[Label | None]) -> Iterator[Finding]:
    """``labels`` has each recording's, or None where recordings have none."""
    found = links([heard.properties for heard in probed])
    copies = _connected(found)
    whole = _connected([link for link in found if not link.excerpt])
    identical = _identical_groups(probed)

    def altered(group: list[int]) -> bool:
        return len({probed[i].properties.digest for i in group}) > 1

    def conflicting(group: list[int]) -> bool:
        return len({labels[i] for i in group} - {None}) > 1

    def report(
        kind: str, severity: str, groups: list[list[int]], what: str, advice: str
    ) -> Iterator[Finding]:
        if members := [[probed[i] for i in group] for group in groups]:
            yield Finding(kind, severity, *_about_groups(what, members, advice))

    yield from report(
        "conflicting_labels",
        "error",
        list(filter(conflicting, identical)),
        "identical audio with conflicting labels",
        "Training leaves them out. Find the true labels.",
    )
    yield from report(
        "conflicting_copies",
        "warning",
        [group for group in copies if altered(group) and conflicting(group)],
        "altered copies or excerpts with conflicting labels",
        "Training keeps them, in one fold. Find the true labels.",
    )
    yield from report(
        "duplicates",
        "warning",
        [group for group in identical if not conflicting(group)],
        "identical audio",
        "Keep one of each.",
    )
    yield from report(
        "near_duplicates",
        "warning",
        [group for group in whole if altered(group) and not conflicting(group)],
        "the same audio, re-encoded or at another gain",
        "Keep one of each.",
    )
    yield from report(
        "excerpts",
        "warning",
        _connected([link for link in found if link.excerpt]),
        "a recording and an excerpt of it, or excerpts that overlap",
        "Keep the whole recording, or give its excerpts one subject.",
    )
    yield from report(
        "shared_between_subjects",
        "warning",
        [group for group in copies if len({probed[i].recording.subject for i in group}) > 1],
        "one recording, whole or in part, under two or more subjects",
        "Training counts those subjects as one, so that no sound is on both sides of a split.",
    )


def _connected(found: Sequence[Link]) -> list[list[int]]:
    linked = DisjointSet(index for link in found for index in (link.first, link.second))
    for link in found:
        linked.merge(link.first, link.second)
    return sorted(sorted(group) for group in linked.subsets())


def _identical_groups(probed: Sequence[Probed]) -> list[list[int]]:
    by_digest = defaultdict(list)
    for index, heard in enumerate(probed):
        if heard.properties.status == "ok":
            by_digest[heard.properties.digest].append(index)
    return [group for group in by_digest.values() if len(group) > 1]


def _about_files(what: str, files: Group, advice: str) -> tuple[str, dict[str, object]]:
    names = examples([heard.recording.path.name for heard in files])
    message = f"{counted(len(files), 'file')} {'is' if len(files) == 1 else 'are'} {what}: {names}. {advice}"
    return message, {"count": len(files), "files": [str(heard.recording.path) for heard in files]}


def _about_groups(what: str, groups: Sequence[Group], advice: str) -> tuple[str, dict[str, object]]:
    first = " = ".join(heard.recording.path.name for heard in groups[0][:2])
    message = (
        f"{counted(len(groups), 'group')} ({sum(map(len, groups)):,} files) "
        f"{'holds' if len(groups) == 1 else 'hold'} {what}, such as {first}. {advice}"
    )
    files = [[str(heard.recording.path) for heard in group] for group in groups]
    subjects = [sorted({heard.recording.subject for heard in group}) for group in groups]
    return message, {"count": len(groups), "groups": files, "subjects": subjects}
