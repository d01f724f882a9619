"""Finding the fingerprints that share a stretch of sound, without comparing every pair."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from chestlab.audio.fingerprint import BANDS_HZ

_FOLLOWERS = 8  # a code meets only so many in sorted order, which keeps the work linear
_TURNS = (0, 8, 16, 24)  # codes are sorted from each of these bits on, so that no one bit must survive
_LOOSE_BITS = 16  # two codes vote if only their last bits differ,
_VOTING_BITS = 4  # and no more than so many of those
_DELAY_BITS = 26  # a vote is one number: the pair, and then a delay of up to nine hours
_SLACK_MS = 2
_AGREEING_BITS = 8
_MIN_AGREEING = 8
_MIN_SHARE = 0.2
_MIN_SPREAD = 1 / 3  # of the overlap, so that a device's opening click or chime is not enough
_MIN_OVERLAP_MS = 1500  # a shorter overlap is judged as if it were this long, or as long as a recording


class Match(NamedTuple):
    """``second``, which is the later in the list, starts ``delay_ms`` after ``first`` does."""

    first: int
    second: int
    delay_ms: int


def matches(fingerprints: Sequence[np.ndarray]) -> list[Match]:
    """Where many hold one sound, only enough of their pairs to connect them."""
    return [
        match
        for match in (_candidates(fingerprints) if fingerprints else ())
        if _agree(fingerprints[match.first], fingerprints[match.second], match.delay_ms)
    ]


def _candidates(fingerprints: Sequence[np.ndarray]) -> Iterator[Match]:
    """Each pair with two votes or more for one delay, at the delay that has most."""
    votes = np.concatenate([_votes(fingerprints, band) for band in range(len(BANDS_HZ))])
    votes.sort()
    starts = np.flatnonzero(np.diff(votes) <= _SLACK_MS)
    support = np.searchsorted(votes, votes[starts] + _SLACK_MS, side="right") - starts
    middles = votes[starts + support // 2][np.argsort(-support, kind="stable")]
    for vote in middles[np.unique(middles >> _DELAY_BITS, return_index=True)[1]].tolist():
        pair, delay = divmod(vote, 2**_DELAY_BITS)
        first, second = divmod(pair, len(fingerprints))
        yield Match(first, second, delay - 2 ** (_DELAY_BITS - 1))


def _votes(fingerprints: Sequence[np.ndarray], band: int) -> np.ndarray:
    parts = [whole[slice(*np.searchsorted(whole["band"], [band, band + 1]))] for whole in fingerprints]
    owners = np.repeat(np.arange(len(parts), dtype=np.int32), [len(part) for part in parts])
    codes, times = (np.concatenate([part[name] for part in parts]) for name in ("code", "ms"))
    found = np.concatenate([_alike(codes << turn | codes >> (32 - turn)) for turn in _TURNS])
    found.sort()
    first, second = np.divmod(found[np.diff(found, prepend=-1) > 0], len(codes))  # each pair votes once
    pairs = owners[first].astype(np.int64) * len(parts) + owners[second]
    delays = times[first] - times[second] + 2 ** (_DELAY_BITS - 1)
    return np.asarray((pairs << _DELAY_BITS) + delays)[owners[first] != owners[second]]


def _alike(codes: np.ndarray) -> np.ndarray:
    """``i * len(codes) + j`` for codes ``i < j`` that begin the same, and hardly differ after that."""
    ranked = np.sort(codes.astype(np.uint64) << 32 | np.arange(len(codes), dtype=np.uint64))
    codes, order = (ranked >> 32).astype(np.uint32), ranked.astype(np.uint32).astype(np.int64)
    found = []
    for step in range(1, _FOLLOWERS + 1):
        differing = codes[step:] ^ codes[:-step]
        at = np.flatnonzero((differing < 2**_LOOSE_BITS) & (np.bitwise_count(differing) <= _VOTING_BITS))
        one, other = order[at], order[at + step]
        found.append(np.minimum(one, other) * len(codes) + np.maximum(one, other))
    return np.concatenate(found)


def _agree(first: np.ndarray, second: np.ndarray, delay_ms: int) -> bool:
    """Whether enough landmarks have a like one at the same moment, and across enough of the overlap."""
    second = second.copy()
    second["ms"] += delay_ms
    shorter_ms = min(np.ptp(first["ms"]), np.ptp(second["ms"]))
    start = max(first["ms"].min(), second["ms"].min()) - _SLACK_MS
    end = min(first["ms"].max(), second["ms"].max()) + _SLACK_MS
    first, second = (whole[(start <= whole["ms"]) & (whole["ms"] <= end)] for whole in (first, second))
    ours, theirs = ((part["band"].astype(np.int64) << 32) + part["ms"] for part in (first, second))
    nearest = np.searchsorted(theirs, ours - _SLACK_MS).clip(max=len(theirs) - 1)
    alike = np.bitwise_count(first["code"] ^ second["code"][nearest]) <= _AGREEING_BITS
    moments = first["ms"][alike & (np.abs(theirs[nearest] - ours) <= _SLACK_MS)]
    return bool(
        len(moments) >= max(_MIN_AGREEING, _MIN_SHARE * min(len(first), len(second)))
        and np.ptp(moments) >= _MIN_SPREAD * max(end - start, min(_MIN_OVERLAP_MS, shorter_ms))
    )
