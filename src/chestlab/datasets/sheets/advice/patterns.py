"""Templates for `dataset.files`, from where a sheet's cells turn up in the names of files."""

import itertools
import random
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from chestlab.datasets.sheets.templates import as_in_a_name
from chestlab.tables import Table

_WORD = re.compile(r"\d+|[^\W\d_]+")
_ENDING = re.compile(r"(\.\w+|[\W_]*)$")
_SAMPLE = 2000  # files, which are enough to see a pattern
_MOST_COLUMNS = 6

Spans = dict[str, tuple[int, int]]  # where each run of a name's words stands in it


def templates(table: Table, names: Sequence[str]) -> Iterator[str]:
    """Templates whose cells tell the rows apart. ``names`` are paths from the root."""
    spans = {name: _spans(name) for name in random.Random(0).sample(names, min(len(names), _SAMPLE))}
    seen = Counter(words for found in spans.values() for words in found)
    fields = {}
    for column in table.columns:
        plain = [as_in_a_name(cell) for cell in table.cells(column)]
        padded = {f"{{{column}:0{width}}}": [cell.zfill(width) for cell in plain] for width in range(2, 7)}
        spellings = {f"{{{column}}}": plain} | (padded if all(map(str.isdigit, plain)) else {})
        field, cells = max(spellings.items(), key=lambda item: len(seen.keys() & item[1]))
        if all(cells) and seen.keys() & cells:
            fields[field] = cells
    telling = sorted(fields, key=lambda field: -len(seen.keys() & fields[field]))[:_MOST_COLUMNS]
    for size in (1, 2):
        for chosen in itertools.combinations(telling, size):
            rows = set(zip(*(fields[field] for field in chosen), strict=True))
            if len(rows) == len({tuple(record.values()) for record in table.records}):
                yield from _template(chosen, rows, spans)


def _spans(name: str) -> Spans:
    words = list(_WORD.finditer(name))
    runs = itertools.combinations_with_replacement(words, 2)
    # The first place wins: of 11/11_a.wav, the folder is the patient's.
    return {name[a.start() : b.end()].casefold(): (a.start(), b.end()) for a, b in reversed(list(runs))}


def _template(fields: Sequence[str], rows: set[tuple[str, ...]], spans: dict[str, Spans]) -> Iterator[str]:
    by_first = defaultdict(list)
    for row in sorted(rows):
        by_first[row[0]].append(row)
    gaps = defaultdict(list)  # for each order of the fields, the text around them in each name
    for name, found in spans.items():
        fitting = [row for words in found for row in by_first.get(words, ()) if found.keys() >= set(row)]
        placings = [sorted(zip((found[cell] for cell in row), fields, strict=True)) for row in fitting]
        for placing in sorted(placings, key=lambda places: (places[0][0][0], -places[-1][0][1])):
            edges = [0, *(edge for span, _ in placing for edge in span), len(name)]
            if edges == sorted(edges):
                around = [name[start:end] for start, end in zip(edges[0::2], edges[1::2], strict=True)]
                gaps[tuple(field for _, field in placing)].append(around)
                break
    if gaps:
        order = max(gaps, key=lambda order: len(gaps[order]))
        globs = [_glob(set(texts)) for texts in zip(*gaps[order], strict=True)]
        yield "".join(glob + field for glob, field in zip(globs, [*order, ""], strict=True))


def _glob(texts: set[str]) -> str:
    """What the texts have in common, with wildcards for the rest."""
    split = [text.split("/") for text in texts]
    if len(set(map(len, split))) == 1:
        return "/".join(_part(set(parts)) for parts in zip(*split, strict=True))
    shared = _shared_start([parts[:-1] for parts in split])
    return "/".join([*map(_literal, shared), "**", _part({parts[-1] for parts in split})])


def _part(texts: set[str]) -> str:
    if len(texts) == 1:
        return _literal(*texts)
    # Only punctuation and the extension are kept: shared letters may be chance.
    start = "".join(itertools.takewhile(lambda sign: not sign.isalnum(), _shared_start(texts)))
    end = "".join(reversed(_shared_start(text[len(start) :][::-1] for text in texts)))
    return f"{_literal(start)}*{_literal(re.findall(_ENDING, end)[0])}"


def _shared_start(sequences: Iterable[Sequence[str]]) -> list[str]:
    alike = itertools.takewhile(lambda items: len(set(items)) == 1, zip(*sequences, strict=False))
    return [items[0] for items in alike]


def _literal(text: str) -> str:
    return re.sub(r"[\[\]{}*]", "?", text)
