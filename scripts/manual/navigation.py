"""The site's sidebar, which follows the README's table of pages.

A folder's pages go under the page that has its name, and a page that the table lacks goes under "More".
"""

import re
from collections.abc import Iterable
from pathlib import Path

ENTRY = re.compile(r"\[([^]]+)\]\(([^)#]+)\)")


def add(source: Path) -> None:
    front = source / "index.md"
    parts = _parts(front.read_text(encoding="utf-8"))
    placed = {front, *(source / path for entries in parts.values() for path in entries)}

    for page in sorted(source.glob("docs/**/*.md")):
        children = sorted(page.with_suffix("").glob("*.md")) + sorted(page.with_suffix("").glob("*.rst"))
        paths = [child.relative_to(page.parent).as_posix() for child in children if child not in placed]
        text = page.read_text(encoding="utf-8")
        _append(page, _toctree([path for path in paths if path in text], ":hidden:"))
        _append(page, _toctree([path for path in paths if path not in text], ":maxdepth: 1"))
        placed.update(children)

    others = sorted(set(source.rglob("*.md")) - placed)
    more = [page.relative_to(source).as_posix() for page in others if page.is_relative_to(source / "docs")]
    for caption, entries in parts.items():
        titled = [f"{title} <{path}>" for path, title in entries.items()]
        _append(front, _toctree(titled, ":hidden:", f":caption: {caption}"))
    _append(front, _toctree(more, ":hidden:", ":caption: More"))
    for page in others:  # such as a model's card, which is reached by its links
        if not page.is_relative_to(source / "docs"):
            page.write_text(f"---\norphan: true\n---\n{page.read_text(encoding='utf-8')}", encoding="utf-8")


def _parts(readme: str) -> dict[str, dict[str, str]]:
    """The title of each page, by its part and its path. A row's first cell, if filled, starts a part."""
    parts: dict[str, dict[str, str]] = {}
    caption = ""
    for first, second in re.findall(r"^\|([^|]*)\|([^|]*)\|", readme.partition("\n## Manual\n")[2], re.M):
        caption = first.strip(" *") or caption
        for title, path in ENTRY.findall(second):
            parts.setdefault(caption, {})[path] = title
    return parts


def _toctree(entries: Iterable[str], *options: str) -> str:
    listed = "\n".join(entries)
    return "\n".join(["", "```{toctree}", *options, "", listed, "```", ""]) if listed else ""


def _append(page: Path, text: str) -> None:
    with page.open("a", encoding="utf-8") as file:
        file.write(text)
