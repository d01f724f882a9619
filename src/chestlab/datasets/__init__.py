"""Corpora, and a user's own recordings, as lists of labelled files."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
