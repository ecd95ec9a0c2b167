import pytest

from bsfield.store.job import Job


@pytest.fixture
def job(tmp_path):
    with Job(tmp_path / "a.bsjob", create=True) as opened:
        yield opened
