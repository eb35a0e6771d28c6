"""Whole processes: a tiny solve beside `import numpy`, and a first run that has no compiled kernel yet."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks import page
from fairsched_registry import generate

_TINY = {"problem": "repetitive", "clients": ["a", "b", "c"], "processing": [[1, 2, 3], [1, 2, 3]]}
_SOLVE = [str(Path(sys.executable).with_name("fairsched")), "solve", "-"]


def _seconds(command: list[str], text: str = "", **environment: str) -> float:
    start = time.perf_counter()
    subprocess.run(command, input=text, text=True, stdout=subprocess.DEVNULL, check=True, env=os.environ | environment)
    return time.perf_counter() - start


def report() -> str:
    numpy = min(_seconds([sys.executable, "-c", "import numpy"]) for _ in range(9))
    tiny = min(_seconds(_SOLVE, json.dumps(_TINY)) for _ in range(9))
    with tempfile.TemporaryDirectory() as empty_cache:
        instance = json.dumps(generate("repetitive", n=50, q=20).to_dict())
        first = _seconds([*_SOLVE, "--time-limit", "3"], instance, NUMBA_CACHE_DIR=empty_cache)
    rows = [
        ['`python -c "import numpy"`', page.duration(numpy)],
        ["`fairsched solve`, 3 clients on 2 days", f"{page.duration(tiny)} ({tiny / numpy:.1f} times that)"],
        ["`fairsched solve --time-limit 3`, 50 clients on 20 days, nothing compiled yet", page.duration(first)],
    ]
    return page.table(["process", "time to a verified schedule and exit"], rows)
