"""Calling vl-convert in a process of its own.

The library holds Python's global lock for as long as it works, which would stop every other
thread of a server. It can also abort, and keeps some 150 MB once it has drawn.
"""

import atexit
import marshal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

_PROGRAM = Path(__file__).with_name("renderer_process.py")


class DrawingError(Exception):
    """The renderer refused a chart, broke down or ran out of time."""


class Renderer:
    """A process that starts with the first call, takes one at a time, and ends when left idle.

    Attributes:
        call_seconds: How long a call may wait for its turn, and then how long it may take.
        idle_seconds: How long the process waits for another call. A new one costs half a second.
    """

    def __init__(self, call_seconds: float = 120, idle_seconds: float = 120) -> None:
        self.call_seconds, self.idle_seconds = call_seconds, idle_seconds
        self._turn = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None
        self._idle: threading.Timer | None = None

    def call(self, function: str, argument: str, **options: Any) -> Any:
        """Return `vl_convert.function(argument, **options)`, or raise `DrawingError`."""
        if not self._turn.acquire(timeout=self.call_seconds):
            raise DrawingError("Too many charts are waiting to be drawn.")
        try:
            result, error = self._exchange((function, argument, options))
        finally:
            self._turn.release()
        if error is not None:
            raise DrawingError(error)
        return result

    def close(self) -> None:
        """End the process, unless it is at work. The next call starts another."""
        if self._turn.acquire(blocking=False):
            try:
                self._end_process()
            finally:
                self._turn.release()

    def _exchange(self, call: tuple[str, str, dict[str, Any]]) -> Any:
        if self._idle:
            self._idle.cancel()
        process = self._living_process()
        assert process.stdin and process.stdout
        deadline = _after(self.call_seconds, process.kill)
        try:
            marshal.dump(call, process.stdin)
            process.stdin.flush()
            answer = marshal.load(process.stdout)
        except (EOFError, OSError) as error:
            self._end_process()
            message = f"The renderer broke down, or took more than {self.call_seconds:g} s."
            raise DrawingError(message) from error
        except BaseException:
            # The answer that was left unread would pass for that of the next call.
            self._end_process()
            raise
        finally:
            deadline.cancel()
        self._idle = _after(self.idle_seconds, self.close)
        return answer

    def _living_process(self) -> subprocess.Popen[bytes]:
        if self._process is None or self._process.poll() is not None:
            self._end_process()
            self._process = subprocess.Popen(
                [sys.executable, "-P", _PROGRAM], stdin=subprocess.PIPE, stdout=subprocess.PIPE
            )
        return self._process

    def _end_process(self) -> None:
        if self._idle:
            self._idle.cancel()
        if process := self._process:
            self._process = None
            process.kill()
            with suppress(OSError):  # a call that was written in part
                process.communicate()


def _after(seconds: float, action: Callable[[], None]) -> threading.Timer:
    timer = threading.Timer(seconds, action)
    timer.daemon = True
    timer.start()
    return timer


RENDERER = Renderer()
atexit.register(RENDERER.close)
