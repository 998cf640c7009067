"""Matching the PVSs of an upload with those that an experiment holds."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from screening.ids import condition, ids_agree
from screening.votes import Codes, Stimulus


def match_stimuli(
    held: tuple[Stimulus, ...], new: tuple[Stimulus, ...]
) -> tuple[tuple[Stimulus, ...], Codes]:
    """Return all PVSs, the held ones first, and the code of each of `new` among them.

    Labs rename their files, so SRC and HRC identify a clip wherever they name only one. Failing
    that, its name does. A held PVS gains the SRC or HRC that it lacked, and takes the new
    factors beside or in place of its own.
    """
    stimuli = list(held)
    by_identity = {stimulus: code for code, stimulus in enumerate(held)}
    by_condition, by_name = (
        _codes_by_unique_key(held, _condition_key),
        _codes_by_unique_key(held, _name_key),
    )
    new_conditions, new_names = (
        _codes_by_unique_key(new, _condition_key),
        _codes_by_unique_key(new, _name_key),
    )
    claimed = {by_identity[stimulus] for stimulus in new if stimulus in by_identity}
    codes = []
    for stimulus in new:
        match = by_identity.get(stimulus)
        if match is None:
            if _condition_key(stimulus) in new_conditions:
                match = by_condition.get(_condition_key(stimulus))
            if match is None and _name_key(stimulus) in new_names:
                match = by_name.get(_name_key(stimulus))
                if match is not None and not ids_agree(held[match], stimulus):
                    match = None
            if match is None or match in claimed:
                match = len(stimuli)
                stimuli.append(stimulus)
            claimed.add(match)
            known = stimuli[match]
            stimuli[match] = replace(
                known, src=known.src or stimulus.src, hrc=known.hrc or stimulus.hrc
            )
        if stimulus.factors:
            factors = {**stimuli[match].factors, **stimulus.factors}
            stimuli[match] = replace(stimuli[match], factors=factors)
        codes.append(match)
    return tuple(stimuli), np.array(codes, np.intp)


_Key = tuple[str | None, ...] | None


def _condition_key(stimulus: Stimulus) -> _Key:
    ids = condition(stimulus)
    return None if ids is None else (*ids, stimulus.against)


def _name_key(stimulus: Stimulus) -> _Key:
    return (stimulus.pvs, stimulus.against)


def _codes_by_unique_key(
    stimuli: tuple[Stimulus, ...], key: Callable[[Stimulus], _Key]
) -> dict[_Key, int]:
    """Return the code of each stimulus under its key, for the keys that only one stimulus has."""
    keys = [key(stimulus) for stimulus in stimuli]
    uses = Counter(keys)
    return {key: code for code, key in enumerate(keys) if key is not None and uses[key] == 1}
