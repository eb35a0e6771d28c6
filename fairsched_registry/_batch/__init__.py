"""Many instances at once, on this machine's cores or on a Dask cluster."""

import json
import os
from collections.abc import Callable, Iterable
from typing import Any

__all__ = ["batch"]


def batch(
    files: Iterable[str | os.PathLike[str]],
    out: str | os.PathLike[str],
    *,
    time_limit: float = 60,
    solver: str | None = None,
    certify: bool = False,
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    on_line: Callable[[dict[str, Any]], None] | None = None,
    **load_options: Any,
) -> dict[str, str]:
    """Solve each file that has no result in `out` (.jsonl) yet, and add its line as it ends.

    A line is a result with its `file`, or a `file` and an `error`; `on_line` is given each new one. `workers` files
    are solved at once, by default one for each core; or `scheduler` is the address of a Dask cluster. Any other
    keyword goes to `load`. Returns each file's status, or "error". Raises InstanceError for a bad argument.
    """
    from fairsched_registry._batch.run import Batch
    from fairsched_registry._batch.task import Settings

    settings = Settings(time_limit=time_limit, solver=solver, certify=certify, seed=seed, load_options=load_options)
    with Batch(files, out, settings, workers, scheduler) as running:
        for line in running.lines():
            if on_line:
                on_line(json.loads(line.text))
        return running.statuses()
