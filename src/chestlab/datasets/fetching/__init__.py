"""Getting public corpora onto the disk."""

from chestlab.datasets.fetching.catalogue import CATALOGUE, Archive, Release
from chestlab.datasets.fetching.installing import install

__all__ = ["CATALOGUE", "Archive", "Release", "install"]
