"""When a search must stop: at its time limit, or at Ctrl-C."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from time import monotonic

_GRACE = 5.0  # seconds after the stop, for checking the best rows found


@dataclass
class Budget:
    deadline: float
    interrupted: bool = False

    def spent(self) -> bool:
        """Whether to stop looking further."""
        return monotonic() > self.deadline

    def gone(self) -> bool:
        """Whether to stop checking what has been found, too."""
        return monotonic() > self.deadline + _GRACE


@contextmanager
def budget_of(seconds: float) -> Iterator[Budget]:
    """The first Ctrl-C ends the budget, and a second one interrupts as usual."""
    budget = Budget(monotonic() + seconds)

    def stop(number: int, frame: object) -> None:
        budget.deadline, budget.interrupted = min(budget.deadline, monotonic()), True
        signal.signal(signal.SIGINT, signal.default_int_handler)

    ours = threading.current_thread() is threading.main_thread()
    if ours := ours and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, stop)
    try:
        yield budget
    finally:
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)
