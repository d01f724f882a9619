"""The reference of the Python API: a page for each public package, with every name that it exports."""

import inspect
from types import ModuleType

import chestlab
from chestlab import audio


def pages() -> dict[str, str]:
    exported = [getattr(chestlab, name) for name in chestlab.__all__]
    packages = dict.fromkeys([chestlab, audio, *filter(inspect.ismodule, exported)])
    described: set[object] = set()
    return {
        "api.md": "# Python API\n\n[Python](../python.md) shows how these calls fit together.\n",
        **{f"api/{package.__name__}.rst": _page(package, described) for package in packages},
    }


def _page(package: ModuleType, described: set[object]) -> str:
    """What another page has ``described`` is listed here, and not described again."""
    title = package.__name__
    members = {name: getattr(package, name) for name in package.__all__}
    members = {name: member for name, member in members.items() if callable(member)}
    lines = [title, "=" * len(title), "", f".. automodule:: {title}", "", ".. autosummary::"]
    lines += ["   :signatures: none", "", *(f"   {name}" for name in members), ""]

    classes = [member for member in members.values() if inspect.isclass(member)]
    bases = [base for member in classes for base in member.__mro__[1:] if _has_settings(base)]
    paths = {member: f"{title}.{name}" for name, member in members.items()}
    for base in bases:
        paths.setdefault(base, f"{base.__module__}.{base.__name__}")
    for member, path in paths.items():
        if member not in described:
            lines += [f".. auto{'class' if inspect.isclass(member) else 'function'}:: {path}"]
            lines += [*_options(member), ""]
    described.update(paths)
    return "\n".join(lines)


def _has_settings(base: type) -> bool:
    return base.__module__.startswith("chestlab.") and "Parameters\n" in (base.__doc__ or "")


def _options(member: object) -> list[str]:
    if not inspect.isclass(member):
        return []
    inherits = any(map(_has_settings, member.__mro__[1:]))
    return ["   :members:", "   :undoc-members:", *["   :show-inheritance:"] * inherits]
