"""The mappings from a model's outputs to scores, by name. Each has four parameters."""

from collections.abc import Callable, Mapping
from dataclasses import asdict
from typing import Any

from screening.evaluation.cubic import Cubic, fit_monotonic_cubic
from screening.evaluation.logistic import Logistic, fit_logistic
from screening.votes import Floats

Fit = Cubic | Logistic

# ITU-T P.1401's, by which models are ranked unless another is asked for.
CUBIC = "cubic"
MAPPINGS: dict[str, Callable[[Floats, Floats], Fit]] = {
    CUBIC: fit_monotonic_cubic,
    "logistic": fit_logistic,
}


def fit_to_json(fit: Fit) -> dict[str, Any]:
    """Return the fields of `fit`, with whether it is `rising` and the name of its `mapping`."""
    mapping = CUBIC if isinstance(fit, Cubic) else "logistic"
    return asdict(fit) | {"rising": fit.rising, "mapping": mapping}


def fit_from_json(stored: Mapping[str, Any]) -> Fit:
    """Restore what `fit_to_json` gave. A fit that names no mapping is a cubic."""
    kind = Cubic if stored.get("mapping", CUBIC) == CUBIC else Logistic
    return kind(tuple(stored["coefficients"]), stored["low"], stored["high"])
