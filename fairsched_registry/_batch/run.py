"""A batch: hands out the files that have no result yet, and records each line as it comes back."""

import os
import warnings
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack, closing

from fairsched_registry._batch.cluster import Cluster
from fairsched_registry._batch.journal import Journal, identity
from fairsched_registry._batch.local import ThisMachine
from fairsched_registry._batch.plugins import Plugins
from fairsched_registry._batch.task import Line, Settings, Task, error_line
from fairsched_registry._errors import FairschedWarning, InstanceError, brief
from fairsched_registry._files.content import Content, name_of, read_content
from fairsched_registry._views.files import AnyPath


class Batch(ExitStack):
    """Use it in a `with`: leaving stops what still runs, and keeps every line so far."""

    def __init__(
        self, files: Iterable[AnyPath], out: AnyPath, settings: Settings, workers: int | None, scheduler: str | None
    ) -> None:
        super().__init__()
        settings.check()
        if workers is not None and scheduler is not None:
            raise InstanceError("give workers or a scheduler, not both: a cluster has its own workers")
        self.files = _distinct(files, out)
        self._settings = settings
        with ExitStack() as opened:
            self._journal = opened.enter_context(closing(Journal(out)))
            self.missing = [file for file in self.files if not self._journal.is_answered(file)]
            remote = scheduler if self.missing else None
            self._site = ThisMachine(workers, len(self.missing)) if remote is None else Cluster(remote)
            opened.callback(self._site.close)
            self.push(opened.pop_all())

    def lines(self) -> Iterator[Line]:
        """Each new line, once it is in the file."""
        heard = set()
        for line in self._work():
            self._journal.add(line)
            for warning in line.warnings:
                if warning not in heard:
                    heard.add(warning)
                    warnings.warn(warning, FairschedWarning, stacklevel=3)
            yield line

    def statuses(self) -> dict[str, str]:
        known = self._journal.statuses
        return {file: known[identity(file)] for file in self.files if identity(file) in known}

    def _work(self) -> Iterator[Line]:
        site, plugins = self._site, Plugins.gather(with_sources=not self._site.shares_files)
        waiting = deque(self.missing)
        running: dict[Future[Line], str] = {}
        while waiting or running:
            capacity = site.capacity()
            while waiting and len(running) < capacity:
                file = waiting.popleft()
                try:
                    content = Content(name_of(file), read_content(file))
                except InstanceError as error:
                    yield error_line(file, f"{file}: {error}")
                    continue
                task = Task(file=file, content=content, settings=self._settings, threads=site.threads, plugins=plugins)
                running[site.submit(task)] = file
            wait(running, timeout=1, return_when=FIRST_COMPLETED)
            for future in [future for future in running if future.done()]:
                yield site.line_of(future, running.pop(future))


def _distinct(files: Iterable[AnyPath], out: AnyPath) -> list[str]:
    """Each file once, as first spelt. The output is passed over, as `*` names it on a second run."""
    named: dict[str, str] = {}
    for file in [files] if isinstance(files, str | os.PathLike) else files:
        if not isinstance(file, str | os.PathLike):
            raise InstanceError(f"a batch takes the paths of files, not {brief(file)}")
        named.setdefault(identity(os.fsdecode(file)), os.fsdecode(file))
    named.pop(identity(os.fsdecode(out)), None)
    return list(named.values())
