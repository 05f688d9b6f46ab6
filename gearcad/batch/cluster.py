"""Running build tasks on a Dask cluster, which may lose its workers or its scheduler at any moment.

Dask's blocking calls wait for ever once the last worker is gone. So every call to the cluster runs as a coroutine in
the client's own event loop, and this thread only waits for them, a short while at a time.
"""

import asyncio
import logging
from collections.abc import Callable, Coroutine, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from contextlib import contextmanager, nullcontext, suppress
from itertools import islice
from time import monotonic
from typing import TYPE_CHECKING, Any, TypeVar

from gearcad.batch.runners import TASKS_PER_WORKER
from gearcad.batch.work import BuildResult, BuildTask, build_files
from gearcad.export.builds.contents import source_digest
from gearcad.spec.findings import Finding, bad_input, warning

if TYPE_CHECKING:
    from distributed import Client

T = TypeVar("T")
_CONNECT_TIMEOUT = 10  # seconds
_WORKER_TIMEOUT = 10  # seconds without any worker, in which one may start or be restarted
_ANSWER_TIMEOUT = 30  # seconds in which a busy scheduler must answer
_POLL_INTERVAL = 0.25  # seconds
_SCHEDULER_LOST = "its scheduler was lost"
_OTHER_VERSION = "its workers have another gearcad. Install this one on them."


class ClusterLostError(Exception):
    """The cluster can finish no more tasks. The text says why."""


def run_on_cluster(
    tasks: Sequence[BuildTask], address: str, notify: Callable[[Finding], None]
) -> Generator[tuple[int, BuildResult], None, None]:
    """Yield each task's index and result as soon as it arrives, in any order.

    Args:
        tasks: What to build.
        address: The scheduler's.
        notify: Is told of each worker that is lost.

    Raises:
        InputError: Dask is missing, or the cluster cannot be reached or has no workers with this gearcad.
        ClusterLostError: The scheduler or the last worker was lost, after every result that arrived has been yielded.
    """
    try:
        import distributed  # noqa: F401 - before its log is silenced, as it sets the levels of its loggers
    except ImportError:
        raise bad_input(
            "--scheduler needs Dask. In a clone of gearcad, install it with: pip install '.[dask]'"
        ) from None
    debug = any(task.options.debug for task in tasks)
    with nullcontext() if debug else _without_dask_log(), _connected(address) as client:
        monitor = _Monitor(client, notify)
        running: dict[Future[BuildResult], int] = {}
        unsent = enumerate(tasks)
        try:
            threads = monitor.require_gearcad(address)
            while True:
                threads = max(threads, sum(monitor.threads.values()))
                for index, task in islice(unsent, TASKS_PER_WORKER * threads - len(running)):
                    running[_start(client, _build_remotely(client, task))] = index
                if not running:
                    monitor.check_last_time()
                    return
                wait(running, _POLL_INTERVAL, FIRST_COMPLETED)
                for future in _arrived(running):
                    yield running.pop(future), future.result()
                for future in [future for future in running if future.done()]:
                    _raise_failure(future)
                if running:
                    monitor.check()
        except ClusterLostError:
            for future in _arrived(running):
                yield running.pop(future), future.result()
            raise
        finally:
            for future in running:
                future.cancel()


def _arrived(running: dict[Future[BuildResult], int]) -> list[Future[BuildResult]]:
    return [future for future in running if future.done() and not future.cancelled() and not future.exception()]


def _raise_failure(future: Future[BuildResult]) -> None:
    if future.cancelled():
        raise ClusterLostError(_SCHEDULER_LOST)
    future.result()


class _Monitor:
    """Asks the scheduler for its workers, again and again, without ever blocking."""

    def __init__(self, client: "Client", notify: Callable[[Finding], None]) -> None:
        self._client = client
        self._notify = notify
        self.threads: dict[str, int] = {}  # by worker's address
        self._last_worker_seen = monotonic()
        self._ask()

    def _ask(self) -> None:
        self._asked = monotonic()
        self._answer = _start(self._client, _threads_by_worker(self._client))

    def check(self) -> None:
        """Raise `ClusterLostError` once the scheduler or the last worker is gone."""
        if self._client.status != "running":
            raise ClusterLostError(_SCHEDULER_LOST)
        if not self._answer.done():
            if monotonic() - self._asked > _ANSWER_TIMEOUT:
                raise ClusterLostError(f"its scheduler has not answered for {_ANSWER_TIMEOUT} s")
            return
        if self._answer.cancelled() or self._answer.exception():
            raise ClusterLostError(_SCHEDULER_LOST)
        threads = self._answer.result()
        for worker in sorted(self.threads.keys() - threads.keys()):
            rest = "The others take over its designs." if threads else f"Waiting {_WORKER_TIMEOUT} s for another."
            self._notify(warning("cluster", f"The cluster lost its worker {worker}. {rest}"))
        if threads or self.threads:
            self._last_worker_seen = monotonic()
        elif self._asked - self._last_worker_seen > _WORKER_TIMEOUT:
            raise ClusterLostError(f"it has had no worker for {_WORKER_TIMEOUT} s")
        self.threads = threads
        self._ask()

    def check_last_time(self) -> None:
        """Tell of a worker that was lost just before the others finished. Nothing can fail any more."""
        with suppress(ClusterLostError):
            self._ask()
            wait([self._answer], 1)
            self.check()

    def require_gearcad(self, address: str) -> int:
        """Wait for a worker, check that the workers have this gearcad, and return how many threads they have."""
        digests = _start(self._client, _source_digests(self._client))
        try:
            while not digests.done():
                wait([digests], _POLL_INTERVAL)
                self.check()
        finally:
            digests.cancel()
        if digests.cancelled():
            raise ClusterLostError(_SCHEDULER_LOST)
        if isinstance(failure := digests.exception(), ImportError):
            raise bad_input(f"--scheduler {address}: {failure}. It needs workers that have gearcad.")
        # A worker that fails to answer for another reason is no obstacle: each task checks the version again.
        if not failure and digests.result() - {source_digest()}:
            raise bad_input(f"--scheduler {address}: {_OTHER_VERSION}")
        return max(1, sum(self.threads.values()))


def _start(client: "Client", coroutine: Coroutine[Any, Any, T]) -> Future[T]:
    try:
        return asyncio.run_coroutine_threadsafe(coroutine, client.loop.asyncio_loop)
    except RuntimeError:  # the client has given up, and closed its loop
        coroutine.close()
        raise ClusterLostError(_SCHEDULER_LOST) from None


async def _threads_by_worker(client: "Client") -> dict[str, int]:
    return dict(await client.nthreads())


async def _source_digests(client: "Client") -> set[str]:
    while not await client.nthreads():
        await asyncio.sleep(_POLL_INTERVAL)
    return set((await client.run(source_digest)).values())


async def _build_remotely(client: "Client", task: BuildTask) -> BuildResult:
    from distributed import KilledWorker

    try:
        result: BuildResult = await client.submit(_build_on_worker, task, source_digest(), pure=False)
    except KilledWorker:
        return BuildResult.crashed()
    except (CancelledError, OSError):
        raise ClusterLostError(_SCHEDULER_LOST) from None
    except Exception as failure:
        if client.status != "running":
            raise ClusterLostError(_SCHEDULER_LOST) from None
        if task.options.debug:
            raise
        return BuildResult.failed(failure)
    return result


def _build_on_worker(task: BuildTask, digest: str) -> BuildResult:
    """A worker may have joined after the versions were compared."""
    if digest != source_digest():
        return BuildResult.failed(bad_input(f"--scheduler: some of {_OTHER_VERSION}"))
    return build_files(task)


@contextmanager
def _connected(address: str) -> Iterator["Client"]:
    from distributed import Client

    try:
        client = Client(address, timeout=_CONNECT_TIMEOUT, set_as_default=False)
    except (OSError, ValueError) as failure:
        raise bad_input(f"--scheduler {address}: {failure}. Check the address, and that the scheduler runs.") from None
    try:
        yield client
    finally:
        with suppress(OSError, RuntimeError):
            client.close(timeout=2)


@contextmanager
def _without_dask_log() -> Iterator[None]:
    """Dask logs a traceback for every broken connection. gearcad says once what was lost."""
    names = [name for name in logging.root.manager.loggerDict if name.startswith(("distributed", "tornado", "asyncio"))]
    levels = {logger: logger.level for logger in map(logging.getLogger, names)}
    for logger in levels:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)
