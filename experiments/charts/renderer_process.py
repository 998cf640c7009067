"""A program that answers calls to vl-convert, which come on stdin, until that is closed.

It is run by its path and imports nothing of the portal, so it starts in a few milliseconds.
"""

import marshal
import os
import signal
import sys


def main() -> None:
    """Read each (function, argument, options), and write (result, None) or (None, error)."""
    import vl_convert

    # Ctrl+C reaches the whole process group. This process ends when its parent does.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    # What the library prints must not get between the answers.
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    while True:
        try:
            function, argument, options = marshal.load(sys.stdin.buffer)
        except EOFError:
            return
        answer: tuple[str | bytes | None, str | None]
        try:
            answer = getattr(vl_convert, function)(argument, **options), None
        except (ValueError, RuntimeError) as error:
            answer = None, str(error)
        try:
            marshal.dump(answer, answers)
            answers.flush()
        except BrokenPipeError:
            os._exit(0)


if __name__ == "__main__":
    main()
