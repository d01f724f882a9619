"""A column's values in the order that a reader expects."""

import re
from collections.abc import Iterable

# Words that share a place are joined by a bar.
_SCALES = (
    "fetus|foetus preterm neonate|newborn infant|baby toddler preschool child|children "
    "adolescent|teen|teenager young|young_adult adult middle|middle_aged "
    "old|older|older_adult|elderly|senior",
    "none|absent|normal|healthy trace|minimal mild moderate severe very_severe critical",
    "very_low|very_poor low|poor|bad fair|ok|medium|mid|moderate|normal high|good very_high|excellent",
    "never former|ex|past rarely sometimes|occasional|occasionally often current|daily|always",
    "underweight normal overweight obese",
    "small|short medium large|long",
    "early mid late",
    "i ii iii iv v vi",
    "no|false|n yes|true|y",
)
_PLACES = [
    {word: place for place, words in enumerate(scale.split()) for word in words.split("|")}
    for scale in _SCALES
]
_MISSING = ("", "unknown", "nan", "na", "n/a", "missing")
_BAND = re.compile(
    r"(?P<below><=?|≤|under|below|less than|up to)?(?P<above>>=?|≥|over|above|more than)?[\s(\[]*"
    r"(?P<number>-?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)"
)


def in_natural_order(values: Iterable[str]) -> list[str]:
    """Numbers and bands by value, then words of a known scale, then other words, and last what is missing."""
    words = {value: re.sub(r"[\s-]+", "_", value.strip().casefold()) for value in values}
    scale = max(_PLACES, key=lambda places: sum(word in places for word in words.values()))
    if sum(word in scale for word in words.values()) < 2:
        scale = {}

    def place(value: str) -> tuple[int, float, int]:
        if band := _BAND.match(value.strip().casefold()):
            return 0, float(band["number"]), bool(band["above"]) - bool(band["below"])
        if words[value] in scale:
            return 1, scale[words[value]], 0
        return 2 + (words[value] in _MISSING), 0, 0

    return sorted(words, key=lambda value: (place(value), _padded(words[value]), value))


def _padded(word: str) -> str:
    """So that site2 comes before site10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), word)
