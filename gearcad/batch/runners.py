"""Running orders here, in several processes, or on a Dask cluster. Results come in the order of the orders."""

import atexit
import gc
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from functools import partial
from itertools import islice
from multiprocessing import get_context
from typing import Any

from threadpoolctl import threadpool_limits

from gearcad.batch.work import Made, Order, make
from gearcad.export.gearbox import source_digest
from gearcad.spec.findings import bad_design, bad_input

_AHEAD = 3  # orders in hand for each worker, which bounds the memory that waiting files take
_CONNECTING = 10  # seconds
_DIED = "The process that built this design died, perhaps for lack of memory. Build it alone, with --debug."


def run(orders: Sequence[Order], jobs: int, scheduler: str | None) -> Iterator[Made]:
    if scheduler:
        return _on_cluster(orders, scheduler)
    return _in_processes(orders, min(jobs, len(orders))) if jobs > 1 and len(orders) > 1 else map(make, orders)


def _in_turn(orders: Sequence[Order], submit: Callable[[Order], Any], workers: int) -> Iterator[Any]:
    futures = map(submit, orders)
    waiting = deque(islice(futures, _AHEAD * workers))
    while waiting:
        yield waiting.popleft()
        waiting.extend(islice(futures, 1))


def _start_method() -> str:
    """A fork saves importing gearcad again, but is safe only on Linux, and before other threads or the CAD kernel."""
    return "fork" if sys.platform == "linux" and threading.active_count() == 1 and "OCP" not in sys.modules else "spawn"


def _start_worker() -> None:
    """Each process keeps to one core, and collects its garbage as seldom as the one that started it."""
    threadpool_limits(1)
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def _submit(pool: ProcessPoolExecutor, order: Order) -> Any:
    return pool.submit(make, order)


def _in_processes(orders: Sequence[Order], jobs: int) -> Iterator[Made]:
    """A process that dies breaks the whole pool. The next order is then tried alone, and the rest go on."""
    done, alone = 0, False
    while done < len(orders):
        pool = ProcessPoolExecutor(1 if alone else jobs, get_context(_start_method()), _start_worker)
        try:
            for future in _in_turn(orders[done : done + 1 if alone else None], partial(_submit, pool), jobs):
                yield future.result()
                done += 1
            alone = False
        except BrokenExecutor:
            if alone:
                yield Made.failed(bad_design("internal", _DIED))
            done, alone = done + alone, not alone
        finally:
            pool.shutdown(wait=False, cancel_futures=True)


def _on_cluster(orders: Sequence[Order], address: str) -> Iterator[Made]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise bad_input(
            "--scheduler needs Dask. In a clone of gearcad, install it with: pip install '.[dask]'"
        ) from None
    try:
        client = Client(address, timeout=_CONNECTING, set_as_default=False)
    except (OSError, ValueError) as failure:
        raise bad_input(f"--scheduler {address}: {failure}. Check the address, and that the scheduler runs.") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_CONNECTING)
            digests = set(client.run(source_digest).values())
        except (ImportError, TimeoutError) as failure:
            raise bad_input(f"--scheduler {address}: {failure}. It needs workers that have gearcad.") from None
        if digests != {source_digest()}:
            raise bad_input(f"--scheduler {address}: its workers have another gearcad. Install this one on them.")
        for future in _in_turn(orders, partial(client.submit, make, pure=False), sum(client.nthreads().values())):
            try:
                yield future.result()
            except KilledWorker:
                yield Made.failed(bad_design("internal", _DIED))
