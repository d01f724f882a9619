"""Particle swarm optimisation."""

from collections.abc import Callable

import numpy as np


def swarm_maximum(
    fitness: Callable[[np.ndarray], float],
    positions: np.ndarray,
    *,
    reach: np.ndarray,
    iterations: int,
    inertia: float,
    cognitive: float,
    social: float,
    rng: np.random.Generator,
) -> np.ndarray:
    """The best place that any of the ``(particles, dimensions)`` visits, moving at most ``reach`` a step.

    References
    ----------
    Kennedy and Eberhart (1995), Particle swarm optimization; inertia by Shi and Eberhart (1998).
    """
    velocities = reach * rng.uniform(-1, 1, positions.shape)
    best, best_fitness = positions.copy(), np.array([fitness(position) for position in positions])
    for _ in range(iterations):
        own, shared = rng.random((2, *positions.shape))
        leader = best[best_fitness.argmax()]
        pull = cognitive * own * (best - positions) + social * shared * (leader - positions)
        velocities = np.clip(inertia * velocities + pull, -reach, reach)
        positions = positions + velocities
        scores = np.array([fitness(position) for position in positions])
        improved = scores > best_fitness
        best[improved], best_fitness[improved] = positions[improved], scores[improved]
    return best[best_fitness.argmax()]
