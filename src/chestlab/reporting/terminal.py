"""A sweep's ranking as text."""

from collections.abc import Sequence

from chestlab.reporting.summary import Summary


def aligned(rows: Sequence[Sequence[object]]) -> str:
    """Rows in columns, never wrapped or cut, so that the text can be searched and pasted."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


def print_summary(summary: Summary) -> None:
    others = dict.fromkeys(["auroc", "matched_auroc", "sensitivity", "specificity"])
    others.pop(summary.select, None)
    rows: list[list[object]] = [["#", "run", f"{summary.select} (95%)", *others, "unscored"]]
    for rank, one in enumerate(summary.entrants, 1):
        metrics = one.result.metrics
        figures = [f"{metrics[name]:.3f}" for name in others]
        rows.append([rank, one.name, one.estimate(summary.select), *figures, int(metrics["n_unscored"])])
    best = summary.winner
    shortcut = [best.result.metrics.get(f"shortcut_{name}") for name in others]
    figures = ["" if value is None else f"{value:.3f}" for value in shortcut]
    ranked = best.estimate(f"shortcut_{summary.select}") if "auroc" in summary.select else ""
    rows.append(["", "shortcut baseline", ranked, *figures, ""])
    print(f"\n{summary.title}, {best.params['evaluation']}\n{aligned(rows)}\n")
    print(*summary.verdict(), sep="\n")
