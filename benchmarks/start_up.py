"""Whole processes: a tiny solve beside `import numpy`, and a first run that has no compiled kernel yet."""

import json
import os
import subprocess
import sys
import tempfile
import time
from fractions import Fraction
from pathlib import Path
from typing import Any

from benchmarks import page
from fairsched_registry import generate

_TINY = {"problem": "repetitive", "clients": ["a", "b", "c"], "processing": [[1, 2, 3], [1, 2, 3]]}
_SOLVE = [str(Path(sys.executable).with_name("fairsched")), "solve", "-"]


def _run(command: list[str], text: str = "", **environment: str) -> tuple[float, str]:
    start = time.perf_counter()
    done = subprocess.run(
        command, input=text, text=True, stdout=subprocess.PIPE, check=True, env=os.environ | environment
    )
    return time.perf_counter() - start, done.stdout


def _first_run(limit: int, **settings: Any) -> str:
    instance = json.dumps(generate("repetitive", **settings).to_dict())
    with tempfile.TemporaryDirectory() as empty_cache:
        command = [*_SOLVE, "--time-limit", str(limit), "--json"]
        seconds, output = _run(command, instance, NUMBA_CACHE_DIR=empty_cache)
    return f"{page.duration(seconds)}, {json.loads(output)['status']}"


def report() -> str:
    numpy = min(_run([sys.executable, "-c", "import numpy"])[0] for _ in range(9))
    tiny = min(_run(_SOLVE, json.dumps(_TINY))[0] for _ in range(9))
    week = {"n": 9, "q": 5, "objective": "lateness", "absence": Fraction(1, 5)}
    rows = [
        ['`python -c "import numpy"`', page.duration(numpy)],
        ["`fairsched solve`, 3 clients on 2 days", f"{page.duration(tiny)} ({tiny / numpy:.1f} times that)"],
        ["nothing compiled yet, `--time-limit 1`, 9 clients on 5 days", _first_run(1, **week)],
        ["the same with `--time-limit 10`", _first_run(10, **week)],
        ["nothing compiled yet, `--time-limit 3`, 50 clients on 20 days", _first_run(3, n=50, q=20)],
    ]
    return page.table(["process", "time to a verified schedule and exit"], rows)
