"""Playlists as files: one table for all subjects, or a plain list per session."""

import io
import zipfile
from collections.abc import Iterator, Sequence

from screening.formats.writers import table_csv
from screening.planning.playlists import Clips, Playlist
from screening.votes import Stimulus

_HEADER = ("subject", "order", "session", "trial", "position", "training", "pvs", "src", "hrc")


def _sessions(playlist: Playlist) -> Iterator[tuple[int, list[tuple[Clips, bool]]]]:
    """Yield each session's number and its (clips, is training) trials. Training opens the first."""
    for number, session in enumerate(playlist.sessions, 1):
        training = playlist.training if number == 1 else ()
        trials: list[tuple[Clips, bool]] = [((clip,), True) for clip in training]
        trials += [(clips, False) for clips in session]
        yield number, trials


def playlists_csv(playlists: Sequence[Playlist], design: Sequence[Stimulus]) -> bytes:
    """Write all playlists as one CSV table, with a row per clip shown.

    Args:
        playlists: One per subject.
        design: Gives each clip's SRC and HRC. They are blank for a clip outside it.

    Returns:
        The file's bytes. Its `position` column is a clip's place within a trial of several clips.
    """
    ids = {clip.pvs: (clip.src, clip.hrc) for clip in design}
    rows = (
        [p.subject, p.order, session, trial, position, training, clip, *ids.get(clip, ("", ""))]
        for p in playlists
        for session, trials in _sessions(p)
        for trial, (clips, training) in enumerate(trials, 1)
        for position, clip in enumerate(clips, 1)
    )
    return table_csv(_HEADER, rows)


def plain_lists(playlists: Sequence[Playlist]) -> dict[str, bytes]:
    """Write each session of `playlists` with one clip per line, as players take them.

    Returns:
        Each file's bytes by its name, such as `subject001_session1.txt`.
    """
    files = {}
    for playlist in playlists:
        for number, trials in _sessions(playlist):
            lines = [" ".join(clip.splitlines()) + "\n" for clips, _ in trials for clip in clips]
            files[f"subject{playlist.subject:03}_session{number}.txt"] = "".join(lines).encode()
    return files


def plain_lists_zip(playlists: Sequence[Playlist]) -> bytes:
    """Return a zip of the plain lists of `playlists`."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in plain_lists(playlists).items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()
