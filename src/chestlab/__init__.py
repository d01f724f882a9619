"""Experiments in screening disease from coughs, heart sounds and breaths."""

import os

import lazy_loader

__version__ = "0.2.0"

# Set before the libraries that read them are imported, so that nothing leaves the machine.
for _switch in ("MLFLOW_DISABLE_TELEMETRY", "DVC_NO_ANALYTICS", "HF_HUB_DISABLE_TELEMETRY"):
    os.environ.setdefault(_switch, "true")

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
