"""Playlists as files: one table for all subjects, or a plain list per session."""

import io
import zipfile
from collections.abc import Iterator, Sequence

from screening.formats.writers import table_csv
from screening.planning.playlists import Clips, Playlist
from screening.votes import Stimulus

_HEADER = ("subject", "order", "session", "trial", "position", "training", "pvs", "src", "hrc")


def _sessions(playlist: Playlist) -> Iterator[tuple[int, list[tuple[Clips, bool]]]]:
    """Each session's trials and whether they are training, which opens the first."""
    for number, session in enumerate(playlist.sessions, 1):
        training = playlist.training if number == 1 else ()
        yield number, [*(((clip,), True) for clip in training), *((t, False) for t in session)]


def playlists_csv(playlists: Sequence[Playlist], design: Sequence[Stimulus]) -> bytes:
    """A row per clip shown. `position` is its place within a trial of several clips."""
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
    """By file name: one clip per line, as players take them."""
    return {
        f"subject{playlist.subject:03}_session{number}.txt": "".join(
            " ".join(clip.splitlines()) + "\n" for clips, _ in trials for clip in clips
        ).encode()
        for playlist in playlists
        for number, trials in _sessions(playlist)
    }


def plain_lists_zip(playlists: Sequence[Playlist]) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in plain_lists(playlists).items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()
