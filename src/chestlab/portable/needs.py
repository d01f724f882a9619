"""The packages and the code that one screener needs in order to score."""

import inspect
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from chestlab.components import describe, targets
from chestlab.neural.ensemble import SHIPPED
from chestlab.own_code import is_installed, own_packages, weights_names
from chestlab.portable.imports import imported_by, reached
from chestlab.screener.plain_models import is_plain
from chestlab.screener.screener import Screener
from chestlab.segmenters.learned import LearnedSegmenter

# What any screener is scored by. Their lazy imports serve other commands, or are named in `needs_of`.
_SCORING = (
    "chestlab.cli.predict",
    "chestlab.experiment.scoring",
    "chestlab.reporting.answers",
    "chestlab.tracking.references",
)
_SERVING = ("chestlab.cli.serve", "chestlab.serving.server", "python_multipart")  # which FastAPI imports
# Looking these up would read the list of files of every installed package.
_DISTRIBUTIONS = {"sklearn": "scikit-learn", "yaml": "PyYAML", "PyEMD": "EMD-signal", "google": "protobuf"}


@dataclass(frozen=True)
class Needs:
    modules: frozenset[str]  # the names of all that it imports
    own_files: Mapping[str, Path]  # the user's source and weights, by their places on sys.path
    weights: Sequence[Path]  # of the segmenters that ship

    @property
    def packages(self) -> set[str]:
        return self._packages_of(self.modules)

    @property
    def packages_to_serve(self) -> set[str]:
        """Beyond `packages`."""
        return self._packages_of(_serving()) - self.packages

    def _packages_of(self, modules: Iterable[str]) -> set[str]:
        carried = {
            "chestlab",
            "__main__",
            *(Path(place).parts[0].removesuffix(".py") for place in self.own_files),
        }
        tops = {name.partition(".")[0] for name in modules} - carried - sys.stdlib_module_names
        return {package for top in tops for package in _distributions(top)}


def needs_of(screener: Screener) -> Needs:
    parts = describe([screener.extractor.segmenter, screener.extractor.representation])
    roots = targets(parts)
    for head in screener.heads:
        estimators = [head.classifier.selector, head.classifier.model]
        roots |= set(_modules_in(estimators, set()))
        roots |= set() if is_plain(estimators) else {"skops", "sklearn"}
        roots |= {"pandas"} if head.covariates else set()
    own_files = dict[str, Path]()
    for name in sorted(roots):
        module = sys.modules.get(name) or sys.modules.get(name.rpartition(".")[0])
        if module is None or module.__name__ == "__main__":
            continue
        for source, package in own_packages(module).items():
            if not is_installed(source):
                own_files |= _with_its_files(source, package)
                roots.update(imported_by(source, package, lazily=True))
    modules = reached(roots, lazily=True, known=_scoring())
    return Needs(modules, own_files, _weights(modules, screener.extractor.segmenter))


def pinned(packages: Iterable[str]) -> list[str]:
    """At the installed versions, less a local part such as ``+cpu``, which no index need have."""
    return [f"{name}=={_version(name)}" for name in sorted(packages, key=str.lower)]


def _weights(modules: frozenset[str], segmenter: object) -> list[Path]:
    """Each version for a network that the user's code imports, and for the segmenter only its own."""
    nets = {name.rpartition(".")[2] for name in modules}
    own = None
    if isinstance(segmenter, LearnedSegmenter):
        nets, own = nets - {segmenter.net}, segmenter.weights_file
    stems = {file: file.name.partition(".")[0] for file in sorted(SHIPPED.iterdir())}
    return [
        file
        for file, stem in stems.items()
        if stem.partition("-")[0] in nets or SHIPPED / f"{stem}.safetensors" == own
    ]


def _modules_in(value: Any, visited: set[int]) -> Iterator[str]:
    """Of the class of each object in a fitted estimator."""
    if id(value) in visited:
        return
    visited.add(id(value))
    if inspect.isfunction(value) or inspect.isclass(value):
        yield value.__module__
        return
    yield type(value).__module__
    inside = value if isinstance(value, dict | list | tuple) else getattr(value, "__dict__", {})
    for item in inside.values() if isinstance(inside, Mapping) else inside:
        yield from _modules_in(item, visited)


def _with_its_files(source: Path, package: str | None) -> dict[str, Path]:
    """A module, the ``__init__.py`` of each package around it, and the weights that it names beside it."""
    folders = package.split(".") if package else []
    initialisers = [source.parents[level] / "__init__.py" for level in range(len(folders))]
    weights = [source.parent / name for name in weights_names(source) if Path(name).name == name]
    root = source.parents[len(folders)]
    files = (file for file in (source, *initialisers, *weights) if file.is_file())
    return {file.relative_to(root).as_posix(): file for file in files}


@cache
def _scoring() -> frozenset[str]:
    return reached(_SCORING, lazily=False)


@cache
def _serving() -> frozenset[str]:
    return reached(_SERVING, lazily=True, known=_scoring())


@cache
def _version(package: str) -> str:
    return metadata.version(package).partition("+")[0]


@cache
def _distributions(module: str) -> list[str]:
    """None for an optional package that the screener was trained without."""
    try:
        _version(name := _DISTRIBUTIONS.get(module, module.replace("_", "-")))
    except metadata.PackageNotFoundError:
        return list(_owners().get(module, []))
    return [name]


_owners = cache(metadata.packages_distributions)
