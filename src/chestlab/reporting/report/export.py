"""A report as the files that a paper needs: SVG figures, CSV tables and a methods paragraph."""

import io
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from chestlab.errors import DISCLAIMER, InputError
from chestlab.files import write_text
from chestlab.outputs import Outputs, is_own
from chestlab.reporting.report.content import Report
from chestlab.reporting.report.table import heading
from chestlab.tables import to_csv


def export(report: Report, folder: Path, outputs: Outputs) -> None:
    """Nothing is written unless all can be. What an earlier export left, and nobody edited, is removed."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"--export names {folder}, which is a file. Name a folder.")
    files = {
        **{folder / f"figure_{name}.svg": _svg(figure) for name, figure in report.figures.items()},
        **{folder / f"table_{name}.csv": to_csv(table.frame()) for name, table in report.tables.items()},
        folder / "methods.md": _methods(report),
    }
    outputs.check(*files)
    for path, text in files.items():
        with outputs.replacing(path) as draft:
            write_text(draft, text)
    for path in [*folder.glob("figure_*.svg"), *folder.glob("table_*.csv")]:
        if path not in files and is_own(path):
            path.unlink()


def _svg(figure: Figure) -> str:
    """With no date and no random ids, so that an unchanged figure is an unchanged file."""
    with matplotlib.rc_context({"svg.hashsalt": "chestlab"}):
        figure.savefig(text := io.StringIO(), format="svg", metadata={"Date": None})
    return text.getvalue()


def _methods(report: Report) -> str:
    statements = report.statements
    missing = "\n".join(f"- `{key}`: {question}" for key, question in statements.missing.items())
    paragraphs = [
        "# Methods",
        report.methods,
        *(f"**{heading(key)}.** {answer}" for key, answer in statements.given.items()),
        *(["## Still missing from study.yaml", missing] if missing else []),
        DISCLAIMER,
    ]
    return "\n\n".join(paragraphs) + "\n"
