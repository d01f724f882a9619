"""Progress bars, which show on a terminal only and leave nothing behind."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from tqdm import tqdm

Item = TypeVar("Item")

# The run comes last, where a narrow terminal cuts the line.
_LAYOUT = "{desc} {n_fmt}/{total_fmt} |{bar:12}| {elapsed}<{remaining}{postfix}"

_run: ContextVar[str] = ContextVar("run", default="")


def with_bar(items: Iterable[Item], title: str, total: int) -> Iterator[Item]:
    yield from tqdm(
        items,
        title,
        total,
        leave=False,
        disable=None if total else True,
        dynamic_ncols=True,
        bar_format=_LAYOUT,
        postfix=_run.get(),
    )


@contextmanager
def bars_of(run: str) -> Iterator[None]:
    """Every bar in this block names ``run``."""
    token = _run.set(run)
    try:
        yield
    finally:
        _run.reset(token)
