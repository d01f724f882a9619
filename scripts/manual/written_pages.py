"""Copying the Markdown pages, and every file that they link to, in the repository's own layout."""

import re
import shutil
from pathlib import Path

GALLERY = "examples/gallery"
LINK = re.compile(r"\]\((?!\w+:|#)([^)#\s]+)")
# What a link in the repository leads to on the site.
RENAMED = {
    r"^(\.\./)*README\.md$": lambda link: link[0].replace("README", "index"),
    rf"{GALLERY}/?$": f"{GALLERY}/index.rst",
    rf"({GALLERY}/\w+)\.py$": r"\1.rst",
}


def gather(root: Path, source: Path) -> None:
    """A link that leads nowhere is left for Sphinx, which names its page and line."""
    waiting, seen = [root / "README.md", *(root / "docs").rglob("*.md")], set()
    while waiting:
        file = waiting.pop().resolve()
        if file in seen or not file.is_file() or file.is_relative_to(root / GALLERY):
            continue
        seen.add(file)
        copy = source / _on_site(file.relative_to(root).as_posix())
        copy.parent.mkdir(parents=True, exist_ok=True)
        if file.suffix == ".md":
            text = file.read_text(encoding="utf-8")
            waiting += [file.parent / link for link in LINK.findall(text)]
            copy.write_text(LINK.sub(lambda link: f"]({_on_site(link[1])}", text), encoding="utf-8")
        else:
            shutil.copy(file, copy)


def _on_site(path: str) -> str:
    for pattern, replacement in RENAMED.items():
        path = re.sub(pattern, replacement, path)
    return path
