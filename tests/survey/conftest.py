import pytest

from benchmarks.scenes import rig
from tests.survey.roofs import SMALL


@pytest.fixture
def connect(stack):
    """A session on a simulated instrument, over a socket."""
    return lambda model="rs-fsv", scene=SMALL, **options: stack.enter_context(
        rig(model, scene, **options)
    )
