"""Which contract a component is held to."""

from collections.abc import Callable
from typing import Any

from chestlab.checks.balancers import check_balancer
from chestlab.checks.contract import Contract
from chestlab.checks.estimators import check_model, check_selector
from chestlab.checks.extractors import check_representation, check_segmenter
from chestlab.errors import InputError

# By the methods that mark each kind. A classifier that also transforms, such as LDA, is a model.
_KINDS: list[tuple[str, tuple[str, ...], Callable[[Any, Contract], None]]] = [
    ("segmenter", ("find",), check_segmenter),
    ("representation", ("extract",), check_representation),
    ("balancer", ("balance",), check_balancer),
    ("model", ("decision_function", "predict_proba"), check_model),
    ("selector", ("transform",), check_selector),
    ("model", ("fit",), check_model),
]


def check_component(component: Any) -> None:
    """Check that a segmenter, representation, balancer, selector or model keeps its group's contract.

    It is tried on simulated sound, also with digital silence, clipping and a constant offset. What learns
    is fitted about seven times on a hundred rows, so give a network few epochs. Nothing is written.

    Parameters
    ----------
    component
        An instance, or a class that needs no arguments. A scikit-learn classifier is a model, and a
        transformer a selector.

    Raises
    ------
    InputError
        With each promise that it breaks, and the cure.

    Examples
    --------
    >>> from sklearn.linear_model import LogisticRegression
    >>> check_component(LogisticRegression)
    """
    if isinstance(component, type):
        try:
            component = component()
        except TypeError as error:
            raise InputError(f"{component.__name__}() cannot be made: {error}. Pass an instance.") from error
    name = type(component).__name__
    for kind, methods, check in _KINDS:
        if not isinstance(component, str | bytes) and any(hasattr(component, method) for method in methods):
            check(component, contract := Contract())
            if contract.broken:
                lines = [f"{name} breaks the contract of a {kind}:", *contract.broken]
                raise InputError("\n- ".join(lines)) from contract.first_error
            return
    raise InputError(
        f"A {name} is not a component. A segmenter has find(), a representation extract(), a balancer "
        "balance(), a selector fit() and transform(), and a model fit() and decision_function()."
    )
