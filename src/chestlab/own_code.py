"""Finding the files that a user's own component is made of."""

import ast
import importlib.machinery
import importlib.util
import re
import sysconfig
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType

_WEIGHTS_FILE = re.compile(r".+\.(pt|pth|ckpt|safetensors|onnx|tflite|h5|keras|bin|npy|npz|pkl|joblib|skops)")


def own_files(module: ModuleType | None) -> list[Path]:
    """The source of a module that is not ours, and of those that it imports which are not installed."""
    return list(own_packages(module))


def own_packages(module: ModuleType | None) -> dict[Path, str | None]:
    """The package of each of `own_files`."""
    file = getattr(module, "__file__", None) or ""
    if module is None or module.__name__.partition(".")[0] == "chestlab" or not file.endswith(".py"):
        return {}
    files = {Path(file): module.__package__}
    waiting = [] if is_installed(file) else [Path(file)]
    while waiting:
        importer = waiting.pop()
        for name in _imported_names(importer, files[importer]):
            if (source := _source_of(name)) and source not in files:
                files[source] = name if source.stem == "__init__" else name.rpartition(".")[0]
                waiting.append(source)
    return files


def _imported_names(file: Path, package: str | None) -> Iterator[str]:
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and (package or not node.level):
            origin = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from (origin, *(f"{origin}.{alias.name}" for alias in node.names))


def _source_of(name: str) -> Path | None:
    """Found without importing it, since a module may be imported only when a function runs."""
    top, *rest = name.split(".")
    spec = None if top in ("chestlab", "__main__") else importlib.machinery.PathFinder.find_spec(top)
    if spec is None:
        return None
    folders = [Path(folder, *rest) for folder in spec.submodule_search_locations or ()]
    places = [place for folder in folders for place in (folder / "__init__.py", folder.with_suffix(".py"))]
    if not folders and not rest:
        places = [Path(str(spec.origin))]
    sources = (place for place in places if place.suffix == ".py" and place.is_file())
    return next((source for source in sources if not is_installed(source)), None)


def is_installed(file: str | Path) -> bool:
    path = Path(file)
    in_packages = not {"site-packages", "dist-packages"}.isdisjoint(path.parts)
    return in_packages or path.is_relative_to(sysconfig.get_path("stdlib"))


def weights_names(file: Path) -> list[str]:
    """The names of weights files that are written out in a source file."""
    if is_installed(file):
        return []
    texts = (node.value for node in ast.walk(ast.parse(file.read_bytes())) if isinstance(node, ast.Constant))
    return [text for text in texts if isinstance(text, str) and _WEIGHTS_FILE.fullmatch(text)]
