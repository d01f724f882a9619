"""What to say about a package that is not installed: an extra, or one that `make demo` leaves out."""

# By the name that is imported. scripts/install.py has the same packages.
NOT_IN_THE_DEMO = {
    "torch": "torch",
    "pytorch_lightning": "pytorch-lightning",
    "dvc": "dvc",
    "librosa": "librosa",
    "numba": "numba",
    "PyEMD": "EMD-signal",
    "hmmlearn": "hmmlearn",
}
OF_A_MODEL = "+model"  # ends the version of the wheel in a model folder
_OF_EXPORT = ("onnx", "onnxruntime", "skl2onnx")


def missing_package(error: BaseException) -> str | None:
    """The cause and the cure, if ``error`` comes of importing one of those packages."""
    if not isinstance(error, ModuleNotFoundError):
        return None
    if _came_with_a_model():
        return (
            f"This needs the module {error.name}, and this chestlab came with a model: it has only what "
            "`predict` needs, and with its extra [serve], `serve`. Install that module's package, or the "
            "whole of chestlab."
        )
    if error.name in _OF_EXPORT:
        return f"This needs the package {error.name}. Run `pip install '.[export]'` in chestlab's folder."
    if error.name not in NOT_IN_THE_DEMO:
        return None
    return (
        f"This needs the package {NOT_IN_THE_DEMO[error.name]}, which is not installed. "
        "Run `make setup` in chestlab's folder, or `pip install .` there."
    )


def _came_with_a_model() -> bool:
    from importlib import metadata  # slow to import, and every command imports this module

    return any(found.version.endswith(OF_A_MODEL) for found in metadata.distributions(name="chestlab"))
