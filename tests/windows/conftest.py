from unittest.mock import Mock

import pytest

from bsfield import laptop


@pytest.fixture
def windows(monkeypatch):
    """Windows's DLLs, as a record of what they were asked. Long paths are off, as by default."""
    system = Mock()
    system.ntdll.RtlAreLongPathsEnabled.return_value = 0
    monkeypatch.setattr(laptop, "windows", lambda: system)
    return system
