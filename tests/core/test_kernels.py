import subprocess
import sys

import numpy as np
import pytest

from fairsched_engines.kernels import fast, kernel, uncounted_kernel

CALLEE = """
from fairsched_engines.kernels import kernel

FACTOR = 2

@kernel
def double(x):
    return FACTOR * x
"""
KERNELS = """
from callee import double
from fairsched_engines.kernels import alarm, fast, kernel, stopped

@kernel
def spin(stop):
    while not stopped(stop):
        pass
    return double(21)

def run():
    compiled = fast(spin)
    with alarm(0.05) as stop:
        return compiled(stop), 0 if compiled is spin else sum(compiled.stats.cache_hits.values())
"""


def test_a_tiny_call_stays_plain_python(monkeypatch):
    monkeypatch.delenv("FAIRSCHED_ALWAYS_COMPILE", raising=False)
    plain = kernel(lambda: None)
    assert fast(plain, steps=10) is plain


def test_an_uncounted_kernel_writes_to_its_arguments_but_makes_no_array():
    from numba.core.errors import NumbaError

    @uncounted_kernel
    def copy(arrays):
        arrays[1][0] = arrays[0][0]

    @uncounted_kernel
    def allocate(size):
        return np.zeros(size)[0]

    arrays = np.ones(1), np.zeros(1)
    fast(copy)(arrays)
    assert arrays[1][0] == 1
    with pytest.raises(NumbaError, match="zeros"):
        fast(allocate)(1)


@pytest.fixture
def run(tmp_path):
    """Runs the kernels in a new process, and returns their result and how often the cache had them."""
    (tmp_path / "loops.py").write_text(KERNELS)
    (tmp_path / "callee.py").write_text(CALLEE)

    def run(**environment):
        command = [sys.executable, "-B", "-c", "import loops; print(*loops.run())"]
        environment["XDG_CACHE_HOME"] = str(tmp_path / "cache")
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=120)
        return done.stdout.strip() or done.stderr

    return run


@pytest.mark.skipif(sys.platform != "linux", reason="XDG_CACHE_HOME")
def test_a_kernel_stops_on_its_alarm_and_is_cached_away_from_a_read_only_install(tmp_path, run):
    (tmp_path / "__pycache__").touch()  # a file in the folder's place: not even root can cache here
    assert [run(), run()] == ["42 0", "42 1"]


def test_a_change_in_a_callee_or_its_constant_reaches_the_caller(tmp_path, run):
    assert run() == "42 0"
    (tmp_path / "callee.py").write_text(CALLEE.replace("FACTOR = 2", "FACTOR = 3"))
    assert run() == "63 0"
    (tmp_path / "callee.py").write_text(CALLEE.replace("FACTOR * x", "FACTOR + x"))
    assert run() == "23 0"
    assert len(list(tmp_path.glob("__pycache__/loops.*.nbc"))) == 1


def test_a_damaged_cache_is_rebuilt_and_a_sound_one_is_only_read(tmp_path, run):
    assert run() == "42 0"
    for file in tmp_path.glob("__pycache__/*.nbc"):
        content = file.read_bytes()
        file.write_bytes(content[:2000] + bytes(100) + content[2100:])
    assert run() == "42 0"
    touched = (tmp_path / "__pycache__").stat().st_mtime_ns
    assert (run(), (tmp_path / "__pycache__").stat().st_mtime_ns) == ("42 1", touched)


def test_a_cached_kernel_finds_the_parts_of_numba_that_it_calls(tmp_path, run):
    (tmp_path / "callee.py").write_text(CALLEE.replace("FACTOR * x", "{hash(x / 2): FACTOR * x}[hash(10.5)]"))
    assert [run(), run()] == ["42 0", "42 1"]


def test_the_compiler_can_be_switched_off(run):
    assert run(NUMBA_DISABLE_JIT="1") == "42 0"
