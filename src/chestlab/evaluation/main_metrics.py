"""The few metrics that stand wherever runs are set side by side."""

from collections.abc import Container

from chestlab.evaluation.measuring import BY_GROUP


def main_metrics(select: str, measured: Container[str]) -> list[str]:
    """The one that ranks the runs comes first."""
    return [name for name in dict.fromkeys([select, "challenge_score", *BY_GROUP]) if name in measured]
