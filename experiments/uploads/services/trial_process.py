"""A program that reads the pickled files, settings and options on stdin, and prints what it found.

It runs apart from the web server, so that it can be held to a time and a size of memory.
"""

import json
import pickle
import sys


def limit(seconds: int, memory: int) -> None:
    """Limit this process and those that it starts, except on Windows."""
    if sys.platform != "win32":
        import contextlib
        import resource

        limits = {resource.RLIMIT_CORE: 0, resource.RLIMIT_CPU: seconds, resource.RLIMIT_AS: memory}
        for kind, most in limits.items():
            with contextlib.suppress(ValueError, OSError):  # a stricter limit is in force
                resource.setrlimit(kind, (most, most))


def main() -> None:
    """Read, and print the fields of a `trials.Trial` as JSON."""
    from screening.formats import read_votes
    from screening.formats.pictures import picture

    files, settings, options = pickle.load(sys.stdin.buffer)
    reading = read_votes(files, settings, options)
    found = {
        "summary": "" if reading.votes is None else reading.summary,
        "layout": reading.previews[0].layout if reading.previews else None,
        "picture": () if reading.votes is None else picture(reading.votes, settings.scale),
        "findings": [one.to_json() for one in reading.findings if one.severity != "info"],
    }
    json.dump(found, sys.stdout)


if __name__ == "__main__":
    limit(int(sys.argv[1]), int(sys.argv[2]))
    main()
