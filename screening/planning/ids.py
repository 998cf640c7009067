"""How SRCs, HRCs and subjects are recognised from one file to the next."""

import re

from screening.votes import Stimulus

_NUMBERED = re.compile(r"(?:(?:src|hrc)[ _-]?)?0*([0-9]+)", re.IGNORECASE)
_SUBJECT = re.compile(
    r"(?:(?:subject|subj|sub|s|user|viewer|observer)[ _-]?)?0*([0-9]+)", re.IGNORECASE
)


def plain_id(written: str) -> str:
    """One spelling for `7`, `07` and `SRC 07`; likewise for HRCs."""
    found = _NUMBERED.fullmatch(written.strip())
    return found[1] if found else written.strip().casefold()


def plain_subject(written: str) -> str:
    """One spelling for `7`, `07`, `sub7` and `Viewer 07`."""
    found = _SUBJECT.fullmatch(written.strip())
    return found[1] if found else written.strip().casefold()


def is_reference(pvs: Stimulus, reference_hrc: str | None = None) -> bool:
    wanted = (plain_id(reference_hrc),) if reference_hrc else ("0", "ref", "reference")
    return pvs.hrc is not None and plain_id(pvs.hrc) in wanted


def condition(pvs: Stimulus) -> tuple[str, str] | None:
    """Labs rename their files, so a clip is known by its SRC and HRC."""
    if pvs.src is None or pvs.hrc is None:
        return None
    return plain_id(pvs.src), "0" if is_reference(pvs) else plain_id(pvs.hrc)
