from functools import partial

import pytest

from fairsched_registry._reducing import check


@pytest.fixture
def in_process(monkeypatch):
    """Checks without a worker. Each unregistered reduction gets a new one, which takes longer than a small check."""
    monkeypatch.setattr(check, "_run", partial(check._examine, in_worker=False))
