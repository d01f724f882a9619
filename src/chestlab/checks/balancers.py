"""The contract of a balancer."""

from contextlib import suppress
from typing import Any

import numpy as np

from chestlab.balancers.base import SYNTHETIC, Examples
from chestlab.checks.contract import Contract, require, same
from chestlab.checks.sounds import FAULTS
from chestlab.checks.training_sets import Tones
from chestlab.errors import IncompatibleError

_SIZES = (24, 12)
_CURE = "Build the result with examples.take(rows) and examples.extend(features, labels)."


def check_balancer(balancer: Any, contract: Contract) -> None:
    tones = Tones(_SIZES)
    given = tones.examples()
    with contract.promise("return a whole training set, no less even than it was given", cure=_CURE):
        first = _balanced(balancer, tones, given)
    if contract.broken:
        return
    with contract.promise("leave its input as it is", cure=_CURE):
        require(same(given.features, tones.features()) and same(given.labels, tones.labels), "it changed")
    with contract.promise("repeat itself", cure="Draw from np.random.default_rng(seed) alone."):
        again = _balanced(balancer, tones, tones.examples())
        require(same(first.features, again.features), "one seed gave two results")
    if first.weights is not None:
        with contract.promise("say that it sets weights", cure="Give it the attribute `weighs = True`."):
            require(getattr(balancer, "weighs", False), "it does not")
    for name, spoil in FAULTS.items():
        with contract.promise(f"cope with {name}", cure="Put a floor under logs and divisors."):
            _balanced(balancer, spoilt := Tones(_SIZES, spoil=spoil), spoilt.examples())
    cure = "Loop over np.unique(examples.labels), or raise chestlab.errors.IncompatibleError."
    with contract.promise("take any number of classes", cure=cure), suppress(IncompatibleError):
        _balanced(balancer, three := Tones((12, 24, 18)), three.examples())
    with contract.promise("take images", cure="Keep every axis after the first as it is."):
        _balanced(balancer, images := Tones(_SIZES, "image"), images.examples())
    if not getattr(balancer, "interpolates", False):
        with contract.promise("take a list of sequences", cure=f"{_CURE} Or set `interpolates = True`."):
            _balanced(balancer, sequences := Tones(_SIZES, "sequence"), sequences.examples())


def _balanced(balancer: Any, tones: Tones, given: Examples) -> Examples:
    result = balancer.balance(given, waveforms=tones, seed=0)
    require(isinstance(result, Examples), f"it returned a {type(result).__name__} and not Examples")
    columns = (result.features, result.labels, result.origins, result.weights)
    require(
        len({len(column) for column in columns if column is not None}) == 1, "its columns differ in length"
    )
    require(all(np.isfinite(row).all() for row in result.features), "some features were NaN or infinite")
    real = result.origins != SYNTHETIC
    require(same(result.labels[real], tones.labels[result.origins[real]]), "a real row changed its label")
    before = np.bincount(tones.labels)
    after = np.bincount(result.labels, result.weights, minlength=len(before))
    no_worse = len(after) == len(before) and after.min() / after.max() > 0.9 * before.min() / before.max()
    require(no_worse, f"classes of {before.tolist()} became {after.round().astype(int).tolist()}")
    return result
