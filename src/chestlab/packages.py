"""What to say about the large packages that `make demo` leaves out."""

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


def missing_package(error: BaseException) -> str | None:
    """The cause and the cure, if ``error`` comes of importing one of those packages."""
    if not isinstance(error, ModuleNotFoundError) or error.name not in NOT_IN_THE_DEMO:
        return None
    return (
        f"This needs the package {NOT_IN_THE_DEMO[error.name]}, which is not installed. "
        "Run `make setup` in chestlab's folder, or `pip install .` there."
    )
