import subprocess
import sys

import pytest

from fairsched_engines.kernels import fast, kernel

KERNELS = """
from fairsched_engines.kernels import alarm, fast, kernel, stopped

@kernel
def double(x):
    return 2 * x

@kernel
def spin(stop):
    while not stopped(stop):
        pass
    return double(21)

def run():
    compiled = fast(spin)
    with alarm(0.05) as stop:
        return compiled(stop), sum(compiled.stats.cache_hits.values())
"""


def test_a_tiny_call_stays_plain_python(monkeypatch):
    monkeypatch.delenv("FAIRSCHED_ALWAYS_COMPILE", raising=False)
    plain = kernel(lambda: None)
    assert fast(plain, steps=10) is plain


@pytest.mark.skipif(sys.platform != "linux", reason="XDG_CACHE_HOME")
def test_a_kernel_stops_on_its_alarm_and_is_cached_away_from_a_read_only_install(tmp_path):
    (tmp_path / "loops.py").write_text(KERNELS)
    (tmp_path / "__pycache__").touch()  # a file in the folder's place: not even root can cache here

    def run():
        command = [sys.executable, "-c", "import loops; print(*loops.run())"]
        environment = {"XDG_CACHE_HOME": str(tmp_path / "cache")}
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=120)

    assert [run().stdout, run().stdout] == ["42 0\n", "42 1\n"]
