"""Tests run on the real default index, which is built once and kept in the data folder."""

import pytest
from hypothesis import HealthCheck, settings

from zhengzi import Corrector
from zhengzi_index.build.default import ensure_index
from zhengzi_index.index import Index

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def index_path():
    return ensure_index()


@pytest.fixture(scope="session")
def index(index_path):
    return Index.open(index_path)


@pytest.fixture(scope="session")
def corrector(index):
    return Corrector(index)
