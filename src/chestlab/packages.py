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
_OF_EXPORT = ("onnx", "onnxruntime", "skl2onnx")


def missing_package(error: BaseException) -> str | None:
    """The cause and the cure, if ``error`` comes of importing one of those packages."""
    if isinstance(error, ModuleNotFoundError) and error.name in _OF_EXPORT:
        return f"This needs the package {error.name}. Run `pip install '.[export]'` in chestlab's folder."
    if not isinstance(error, ModuleNotFoundError) or error.name not in NOT_IN_THE_DEMO:
        return None
    return (
        f"This needs the package {NOT_IN_THE_DEMO[error.name]}, which is not installed. "
        "Run `make setup` in chestlab's folder, or `pip install .` there."
    )
