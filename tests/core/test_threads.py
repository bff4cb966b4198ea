"""Work that is shared among threads."""

import threading
from concurrent.futures import Future

import pytest

from rsurf._core.threads import map_in_order


def test_an_interrupt_does_not_wait_for_tasks_that_have_not_begun(monkeypatch):
    workers = 2
    begun = []
    cancelled = threading.Event()

    def task(item):
        begun.append(item)
        cancelled.wait(timeout=2)

    def interrupted_wait(future):
        raise KeyboardInterrupt

    def cancel_and_tell(future, cancel=Future.cancel):
        cancel(future)
        cancelled.set()

    monkeypatch.setattr(Future, "result", interrupted_wait)
    monkeypatch.setattr(Future, "cancel", cancel_and_tell)
    with pytest.raises(KeyboardInterrupt):
        list(map_in_order(task, range(20), workers))
    # A worker that is freed by the first cancellation may still catch a task.
    assert len(begun) <= 2 * workers
