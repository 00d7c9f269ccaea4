"""Surveys and photos are stored one at a time, so more threads would only keep pages waiting."""

from typing import Any

from waitress.task import ThreadedTaskDispatcher

_SURVEYS = "/api/v1/surveys/"


class Lanes(ThreadedTaskDispatcher):
    """What tablets send has a queue and a few threads of its own, beside `threads` for the rest."""

    def __init__(self, threads: int) -> None:
        super().__init__()
        self.set_thread_count(threads)
        self._sending = ThreadedTaskDispatcher()
        self._sending.set_thread_count(max(1, threads // 4))

    def add_task(self, task: Any) -> None:
        """The task is a connection. A request that could not be read has no method or path."""
        request = task.requests[0]
        if getattr(request, "command", "") == "PUT" and _SURVEYS in getattr(request, "path", ""):
            self._sending.add_task(task)
        else:
            super().add_task(task)

    def shutdown(self, cancel_pending: bool = True, timeout: int = 5) -> bool:
        self._sending.shutdown(cancel_pending, timeout)
        return super().shutdown(cancel_pending, timeout)
