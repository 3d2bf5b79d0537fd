"""Spreading independent tasks over processes, none of which outlives its parent."""

import itertools
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from dataclasses import dataclass
from multiprocessing.connection import Connection
from types import ModuleType
from typing import Any, TypeVar

from esc_seeker.errors import RunError

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

MAX_JOBS = 1024
# Enough that no worker waits for the parent, and few enough that memory stays flat.
TASKS_PER_WORKER = 4
# A worker that is told to stop has this long to close its Gazebo or its ROS nodes.
GRACE_S = 15.0


@dataclass(frozen=True)
class Workers:
    executor: Executor | None  # None is this process
    capacity: int  # how many tasks may be under way

    def completed(
        self, function: Callable[[Task], Outcome], tasks: Iterable[Task]
    ) -> Iterator[tuple[int, Outcome]]:
        """Each task's position and outcome, as soon as it is done. Tasks are drawn lazily."""
        waiting = enumerate(tasks)
        if self.executor is None:
            yield from ((position, function(task)) for position, task in waiting)
            return
        running: dict[Future[Outcome], int] = {}
        while True:
            for position, task in itertools.islice(waiting, self.capacity - len(running)):
                running[self.executor.submit(_run_or_exit, function, task)] = position
            if not running:
                return
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                yield running.pop(future), future.result()


def core_count() -> int:
    """The cores that this process may use, which a batch system can restrict."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def local_workers(jobs: int, *, import_main: bool = True) -> Iterator[Workers]:
    """Without `import_main`, a worker does not run the caller's script again as it starts."""
    if jobs <= 1:
        yield Workers(None, 1)
        return
    # Not fork: a child must inherit neither the lifeline's near end nor a campaign's lock.
    context = multiprocessing.get_context("spawn")
    far_end, lifeline = context.Pipe(duplex=False)
    pool = _Pool(jobs, context, initializer=_start_worker, initargs=(far_end,))
    pool.import_main = import_main
    try:
        yield Workers(pool, jobs * TASKS_PER_WORKER)
        pool.shutdown()
    except BrokenProcessPool:
        raise RunError("A worker process died. If memory ran out, lower --jobs.") from None
    finally:
        lifeline.close()
        pool.shutdown()
        far_end.close()


class _Pool(ProcessPoolExecutor):
    import_main = True

    def submit(self, *args: Any, **kwargs: Any) -> Future[Any]:
        """It may start a worker, which must not hear Ctrl-C until it has its own handler."""
        previous = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        main = sys.modules["__main__"]
        try:
            if not self.import_main:
                sys.modules["__main__"] = ModuleType("__main__")
            return super().submit(*args, **kwargs)
        finally:
            sys.modules["__main__"] = main
            signal.pthread_sigmask(signal.SIG_SETMASK, previous)


class _Stop(SystemExit):
    """Unwinds a worker, so that the processes which its run started are closed."""


def _run_or_exit(function: Callable[[Task], Outcome], task: Task) -> Outcome:
    try:
        return function(task)
    finally:
        # Whatever the stop has turned into, the pool would catch it and hand over the next task.
        if signal.getsignal(signal.SIGTERM) is _do_nothing:
            os._exit(1)


def _start_worker(lifeline: Connection) -> None:
    # Ctrl-C is the parent's business. SIG_IGN would pass on to Gazebo and the nodes.
    signal.signal(signal.SIGINT, _do_nothing)
    signal.signal(signal.SIGTERM, _stop_once)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT})
    os.dup2(2, 1)  # standard output is for the parent's result alone
    threading.Thread(target=_follow_parent, args=(lifeline,), daemon=True).start()


def _do_nothing(*_: Any) -> None:
    pass


def _stop_once(*_: Any) -> None:
    signal.signal(signal.SIGTERM, _do_nothing)
    raise _Stop


def _follow_parent(lifeline: Connection) -> None:
    """The pipe closes when the parent gives up, and also when it is killed outright."""
    lifeline.poll(None)
    signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGTERM)
    time.sleep(GRACE_S)
    os._exit(1)
