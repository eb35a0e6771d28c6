"""What other software, and the user's settings, must not be able to break."""

import gc
import json
import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from fractions import Fraction

import pytest

from fairsched_registry import _registry, solve, verify
from fairsched_registry._workers import WorkerFailed, call
from tests.core.support import EXAMPLE, fairsched, saved


def test_ctrl_c_during_the_first_call_leaves_the_registry_to_the_next(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(_registry, "_current", None)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(_registry.Registry, "_collect", interrupt)
        solve(EXAMPLE)
    assert solve(EXAMPLE).value == 9


@pytest.mark.parametrize(("group", "warns"), [("console_scripts", False), ("fairsched", True)])
def test_another_package_may_have_malformed_entry_points(tmp_path, group, warns):
    (folder := tmp_path / "other-1.0.dist-info").mkdir()
    (folder / "METADATA").write_text("Metadata-Version: 2.1\nName: other\nVersion: 1.0\n")
    (folder / "entry_points.txt").write_text(f"[{group}]\nno equals sign\n")
    done = fairsched("solve", saved(tmp_path, EXAMPLE), "--json", PYTHONPATH=str(tmp_path))
    assert (json.loads(done.stdout)["value"], "malformed" in done.stderr) == (9, warns)
    script = "from fairsched_engines.kernels import *; print(fast(kernel(lambda x: x + 1))(1))"
    environment = os.environ | {"PYTHONPATH": str(tmp_path), "NUMBA_CACHE_DIR": str(tmp_path)}
    assert (
        warns or subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True).stdout == b"2\n"
    )


def test_z3_is_told_of_fractions_of_any_length():
    days = [[Fraction(1, 10**900 + 2 * day + 1), Fraction(1, 10**900 + 1001 + 2 * day)] for day in range(3)]
    instance = {"problem": "repetitive", "clients": ["a", "b"], "processing": days}
    result = solve(instance)
    assert result.value.denominator > 10**4300
    report = verify(instance, {"status": "optimal", "solution": result.solution})
    assert (report.claim, report.method) == ("proved", "z3")


def test_the_memory_cap_leaves_out_the_stacks_of_threads(monkeypatch):
    def start_threads():
        done = threading.Event()
        for _ in range(200):
            threading.Thread(target=done.wait).start()
        done.set()
        return "started"

    monkeypatch.setenv("FAIRSCHED_MEMORY_MB", "256")
    assert call(start_threads, seconds=60, owner=object()) == "started"


def test_the_memory_cap_holds_for_what_a_worker_starts(monkeypatch):
    monkeypatch.setenv("FAIRSCHED_MEMORY_MB", "200")
    child = [sys.executable, "-c", "import time; held = b'x' * 300_000_000; time.sleep(60)"]
    with pytest.raises(WorkerFailed, match="out of memory"):
        call(subprocess.call, child, seconds=30, owner=object())


def test_without_process_groups_a_workers_children_end_with_it(monkeypatch):
    import psutil

    from fairsched_registry._workers.limits import kill_tree

    script = "import subprocess, sys; child = subprocess.Popen([sys.executable, '-c', 'import time; time.sleep(600)'])"
    script += "; print(child.pid, flush=True); child.wait()"
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as worker:
        child = psutil.Process(int(worker.stdout.readline()))
        monkeypatch.delattr("os.killpg", raising=False)
        kill_tree(worker.pid)
        assert worker.stdout.read() == b""  # the child holds the pipe too
    with suppress(psutil.NoSuchProcess):
        for _ in range(500):  # a process closes its pipes before it has ended
            if child.status() == psutil.STATUS_ZOMBIE:
                return
            time.sleep(0.01)
        pytest.fail("the child lives on")


def test_a_solve_leaves_the_collector_as_it_found_it():
    before, during = gc.get_threshold(), []
    solve(EXAMPLE, on_progress=lambda _: during.append(gc.get_threshold()))
    assert during[0][0] > before[0] and gc.get_threshold() == before
