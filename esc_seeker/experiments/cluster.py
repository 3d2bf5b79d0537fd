"""Workers on a Dask cluster."""

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from esc_seeker.errors import InputError, RunError
from esc_seeker.experiments.workers import TASKS_PER_WORKER, Workers
from esc_seeker.extras import library
from esc_seeker.inputs.text import shown

CONNECT_TIMEOUT_S = 10
# Kept queued at the least, since a cluster that scales itself goes by its backlog.
MIN_BACKLOG = 256


@contextmanager
def cluster_workers(
    address: str, jobs: int | None, notify: Callable[[str], None]
) -> Iterator[Workers]:
    """`jobs` limits the runs under way. With None the cluster is kept full."""
    with _connect(address) as client:
        from distributed import KilledWorker

        threads = sum(client.nthreads().values())
        if not threads:
            notify(f"The scheduler has no worker yet. Waiting for: dask worker {address}")
        capacity = jobs or max(threads * TASKS_PER_WORKER, MIN_BACKLOG)
        try:
            yield Workers(client.get_executor(pure=False), capacity)
        except KilledWorker:
            raise RunError("One run killed several Dask workers. See their logs.") from None
        except Exception as error:  # Dask has many ways to say it
            if client.status == "running" and not isinstance(error, CancelledError):
                raise
            raise RunError(f"The Dask scheduler at {address} was lost.") from None


def _connect(address: str) -> Any:
    distributed = library("distributed", "--scheduler", "Run: pip install distributed")
    # It would log a traceback beside our one line.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        distributed.comm.get_address_host_port(address)  # Client would hang on a bad one
        return distributed.Client(address, timeout=CONNECT_TIMEOUT_S, set_as_default=False)
    except (ValueError, TypeError):
        raise InputError(
            f"--scheduler is {shown(address)}, but must be an address such as tcp://127.0.0.1:8786."
        ) from None
    except OSError:
        raise RunError(
            f"No Dask scheduler answers at {address}. Start one with: dask scheduler"
        ) from None
