import pytest
from hypothesis import HealthCheck, settings

from tmm._analysis import recent

# The same examples on every run and machine. The first call of a kernel compiles it, so nothing may be timed.
settings.register_profile(
    "tmm", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("tmm")


@pytest.fixture(autouse=True)
def no_recent_structure():
    """A test that patches or counts the engine's steps must not be handed those of the test before."""
    recent.forget()
