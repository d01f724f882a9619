"""Studies on recordings so short that their features cost nothing: each is its own first few samples."""

import pytest

from tests.studies.clinic import Clinic


@pytest.fixture
def clinic(workspace):
    return Clinic(workspace)
