"""Which modules a module of chestlab imports, read from the source so that none has to be run."""

import ast
import importlib.util
import re
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
_TRAINING = ("fit", "_fit", "train", "_train", "__sklearn_")  # scoring calls no function that is so named
# Modules that are loaded by name: `find_spec("opensmile")`, or one of ours in a table of backends.
_NAMED = re.compile(rb'find_spec\("(\w+)"\)|"(chestlab\.[a-z_.]+)"')


def reached(roots: Iterable[str], *, lazily: bool, known: frozenset[str] = frozenset()) -> frozenset[str]:
    """The ``roots`` and all that they import, followed through chestlab but not through ``known`` modules.

    With ``lazily``, imports inside functions count too, unless the function trains.
    """
    found, waiting = set(known), list(roots)
    while waiting:
        if (name := waiting.pop()) in found:
            continue
        found.add(name)
        parent, _, member = name.rpartition(".")
        waiting += [parent] if parent else []
        if source := _source(name):
            package = name if source.stem == "__init__" else parent
            waiting += imported_by(source, package, lazily=lazily)
        else:
            waiting += [export for export in _lazy_exports(parent) if export.endswith(f".{member}")]
    return frozenset(found)


def imported_by(source: Path, package: str | None, *, lazily: bool) -> list[str]:
    """For ``from a import b`` it gives ``a.b``, since that may be a module."""
    text = source.read_bytes()
    names = [b"".join(groups).decode() for groups in _NAMED.findall(text)] if lazily else []
    for node in _imports(_parsed(text), lazily):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif package or not node.level:
            origin = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            names += [f"{origin}.{alias.name}" for alias in node.names]
    return [*names, *(used for name in names if lazily for used in _attributes_used(name, text))]


def _attributes_used(name: str, source: bytes) -> list[str]:
    """Of a package that imports each of its members only when that is used, as in ``dsp.emd``."""
    pattern = rf"\b{name.rpartition('.')[2]}(\.[\w.]*\w)"
    return (
        [name + path for path in re.findall(pattern, source.decode(errors="replace"))]
        if _lazy_exports(name)
        else []
    )


def _imports(parent: ast.AST, lazily: bool) -> Iterator[ast.Import | ast.ImportFrom]:
    for node in ast.iter_child_nodes(parent):
        if isinstance(node, ast.Import | ast.ImportFrom):
            yield node
        elif isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef):
            if lazily and not node.name.startswith(_TRAINING):
                yield from _imports(node, lazily)
        elif isinstance(node, ast.If) and ast.unparse(node.test).endswith("TYPE_CHECKING"):
            continue
        elif not isinstance(node, ast.expr):
            yield from _imports(node, lazily)


@cache
def _parsed(source: bytes) -> ast.Module:
    return ast.parse(source)


@cache
def _source(name: str) -> Path | None:
    top, *rest = name.split(".")
    places = (PACKAGE.joinpath(*rest, "__init__.py"), PACKAGE.joinpath(*rest).with_suffix(".py"))
    # Our modules are in lower case, and some file systems would take the class Cnn for cnn.py.
    is_ours = top == PACKAGE.name and name.islower()
    return next((place for place in places if is_ours and place.is_file()), None)


@cache
def _lazy_exports(package: str) -> list[str]:
    """The full names of what a package's ``__init__.pyi`` offers."""
    stub = source.with_suffix(".pyi") if (source := _source(package)) else None
    return imported_by(stub, package, lazily=False) if stub and stub.is_file() else []
