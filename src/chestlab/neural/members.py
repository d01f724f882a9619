"""Several networks' weights in one flat mapping, as models and shipped weights store them."""

from collections.abc import Sequence

import numpy as np

from chestlab.neural.frames import Weights


def member_seeds(random_state: int | None, members: int) -> list[int]:
    return np.random.default_rng(random_state).integers(2**31, size=members).tolist()


def flattened(members: Sequence[Weights]) -> dict[str, np.ndarray]:
    return {f"{number}/{name}": array for number, own in enumerate(members) for name, array in own.items()}


def members_of(weights: Weights) -> list[Weights]:
    """Names without a member's number are those of a lone network."""
    members: dict[int, dict[str, np.ndarray]] = {}
    for key, array in weights.items():
        number, _, name = key.rpartition("/")
        members.setdefault(int(number or 0), {})[name] = array
    return [members[number] for number in sorted(members)]
