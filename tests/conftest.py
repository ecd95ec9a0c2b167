from contextlib import ExitStack
from pathlib import Path

import pytest
from hypothesis import settings

from bsfield.i18n import Language, set_language

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def private_english_environment(monkeypatch, tmp_path):
    """No test depends on this machine's language, or touches its user's settings."""
    monkeypatch.setenv("LANGUAGE", "en")
    monkeypatch.setenv("BSFIELD_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("BSFIELD_ROLE", "inspector")
    monkeypatch.delenv("BSFIELD_RULES", raising=False)
    set_language(Language.EN)


@pytest.fixture
def stack():
    """Closes what a test enters into it."""
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def samples():
    """Real instruments' files, which are kept beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "samples"
    if not folder.is_dir():
        pytest.skip("the sample files are not beside this checkout")
    return folder
