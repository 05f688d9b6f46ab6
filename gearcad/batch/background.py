"""Work in another process, so that one command uses all cores.

The process is a fork, which has all that this one has computed. Where forking is not safe, or there is only one core,
the work is done here when its result is asked for.
"""

import os
import pickle
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib import import_module
from multiprocessing import get_context, parent_process
from multiprocessing.connection import Connection
from typing import Any, BinaryIO, Generic, Self, TypeVar

from gearcad.spec.findings import GearcadError, bad_design

T = TypeVar("T")
_NICENESS = 5  # a third of the usual share, so that other programs on a busy machine do not starve it


def can_fork() -> bool:
    """A fork saves importing gearcad again, but is safe only on Linux, and before other threads or the CAD kernel."""
    return sys.platform == "linux" and threading.active_count() == 1 and "OCP" not in sys.modules


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def end_with_parent() -> None:
    """The workers of a killed run would otherwise go on, or wait for their next task for ever."""

    def watch() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


class Background(Generic[T]):
    """One call of `work`, which writes nothing. Leaving the `with` block ends its process.

    Args:
        work: Its arguments and its result must be picklable.
        modules: To import, one after the other, for as long as the process waits for `start`.
        urgent: If false, it yields to other work while all cores are busy.
    """

    def __init__(self, work: Callable[..., T], modules: Sequence[str] = (), urgent: bool = True) -> None:
        self._work = work
        self._arguments: tuple[Any, ...] = ()
        self._process = None
        if can_fork() and usable_cores() > 1 and hasattr(os, "memfd_create"):
            context = get_context("fork")
            far_end, self._connection = context.Pipe(duplex=False)
            # Through a pipe, the process would hold all its memory until its result is asked for.
            self._outcome = os.fdopen(os.memfd_create("outcome"), "w+b")
            with far_end, suppress(OSError):  # the system has no room for another process
                arguments = far_end, self._outcome, work, modules, urgent
                process = context.Process(target=_serve, args=arguments, daemon=True)
                process.start()
                self._process = process

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._process:
            self._process.kill()
            self._process.join()
            self._connection.close()
            self._outcome.close()

    def start(self, *arguments: Any) -> Self:
        self._arguments = arguments
        if self._process:
            with suppress(OSError):  # it has died, which `result` reports
                self._connection.send(arguments)
        return self

    def result(self) -> T:
        """Wait for the work, and return its result or raise its error."""
        if not self._process:
            return self._work(*self._arguments)
        self._process.join()
        if self._process.exitcode:
            raise bad_design("internal", "A process of this run died, perhaps for lack of memory. Run it again.")
        self._outcome.seek(0)
        outcome, failure = pickle.load(self._outcome)
        if failure:
            raise failure
        return outcome


def _serve(
    connection: Connection, file: BinaryIO, work: Callable[..., Any], modules: Sequence[str], urgent: bool
) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends it
    end_with_parent()
    if not urgent:
        os.nice(_NICENESS)
    with suppress(ImportError, GearcadError):  # the work meets the same error, and reports it
        for module in modules:
            if not connection.poll():
                import_module(module)
    arguments = connection.recv()
    outcome: tuple[Any, Exception | None]
    try:
        outcome = work(*arguments), None
    except Exception as failure:
        failure.add_note(traceback.format_exc())
        outcome = None, failure
    pickle.dump(outcome, file)
    file.flush()
