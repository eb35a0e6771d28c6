import pytest

from fairsched_registry import _registry


@pytest.fixture
def own_registry(monkeypatch):
    """A registry that a test may add to."""
    monkeypatch.setattr(_registry, "_current", None)
    return _registry.registry()
