"""Showing, in the gallery, each picture that an example saves."""

from pathlib import Path
from typing import Any

from sphinx_gallery.scrapers import figure_rst


def saved_pictures(block: Any, example: dict[str, Any], gallery: dict[str, Any]) -> str:
    """Moves the PNG files that a block wrote to the site, in the order written."""
    saved = sorted(Path(example["src_file"]).parent.rglob("*.png"), key=lambda file: file.stat().st_mtime_ns)
    shown = [str(file.replace(next(example["image_path_iterator"]))) for file in saved]
    return figure_rst(shown, gallery["src_dir"], ", ".join(file.stem for file in saved))
