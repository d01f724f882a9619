from contextlib import chdir

import pytest

from tests.explaining.planting import fitted, sheet


@pytest.fixture(scope="session")
def planted(tmp_path_factory):
    return sheet(tmp_path_factory.mktemp("planted"))


@pytest.fixture(scope="session")
def screener(planted, tmp_path_factory):
    """It tells a whistle from none, by the whole recording."""
    with chdir(tmp_path_factory.mktemp("screener")):
        return fitted(planted)
