"""Local processes or a Dask cluster, behind one interface."""

import os
from contextlib import AbstractContextManager, closing

from relax.errors import InputError
from relax.experiments.executors.interface import Executor, Lost

__all__ = ["Executor", "Lost", "executor"]

MOST_WORKERS = 1024


def executor(
    workers: int | None = None, scheduler: str | None = None
) -> AbstractContextManager[Executor]:
    """The cluster at ``scheduler``, or else local processes: by default one for each core."""
    if scheduler is not None:
        if workers is not None:
            raise InputError("pass --workers or --scheduler, not both: a cluster has its own")
        from relax.experiments.executors.cluster import Cluster

        return closing(Cluster(scheduler))
    if workers is None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        workers = cores or 1
    if not 1 <= workers <= MOST_WORKERS:
        raise InputError(f"--workers must be from 1 to {MOST_WORKERS}, not {workers}")
    from relax.experiments.executors.local import Processes

    return closing(Processes(workers))
