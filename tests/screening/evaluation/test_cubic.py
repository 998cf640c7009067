import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize

from screening.evaluation.cubic import fit_monotonic_cubic

X = np.linspace(0, 10, 41)
SHAPES = {
    "dips in the middle": X + 3 * np.sin(X * 0.63),
    "falls back at the top": -((X - 8) ** 2),
    "falls first": (X - 2) ** 2,
    "steps": (X > 5) * 1.0,
    "falls, with a bump": -X - 3 * np.sin(X * 0.63),
    "arches": -((X - 5) ** 2),
}


def squared_error_by_general_solver(x, y):
    """The slope is held to one sign on a fine grid, which allows a hair more than we do."""
    t, grid = np.interp(x, (x.min(), x.max()), (-1, 1)), np.linspace(-1, 1, 1001)
    powers = np.vander(t, 4, increasing=True)
    slopes = np.column_stack([0 * grid, 1 + 0 * grid, 2 * grid, 3 * grid**2])
    return min(
        optimize.minimize(
            lambda c: np.mean((powers @ c - y) ** 2),
            np.zeros(4),
            jac=lambda c: 2 * powers.T @ (powers @ c - y) / len(y),
            constraints=optimize.LinearConstraint(sign * slopes, lb=0),
            method="SLSQP",
            options={"ftol": 1e-13, "maxiter": 500},
        ).fun
        for sign in (1, -1)
    )


def assert_best_monotonic_fit(x, y):
    fit = fit_monotonic_cubic(x, y)
    steps = np.diff(fit(np.linspace(x.min(), x.max(), 5001)))
    assert ((steps if fit.rising else -steps) >= -1e-10).all()
    assert np.mean((fit(x) - y) ** 2) == pytest.approx(
        squared_error_by_general_solver(x, y), rel=1e-4, abs=1e-9
    )


@pytest.mark.parametrize("shape", SHAPES)
def test_the_fit_is_monotonic_and_as_good_as_a_general_solvers(shape):
    assert_best_monotonic_fit(X, SHAPES[shape])


@settings(max_examples=15)
@given(st.integers(0, 10_000), st.integers(5, 30))
def test_the_fit_is_the_best_monotonic_one_on_noise(seed, clips):
    random = np.random.default_rng(seed)
    assert_best_monotonic_fit(random.exponential(size=clips), random.normal(size=clips))


@pytest.mark.parametrize(("gain", "offset"), [(1, 0), (-1, 0), (1e-7, 0.99), (1e200, 0)])
def test_a_monotonic_cubic_is_recovered_whatever_the_models_units(gain, offset):
    scores = 1 + 0.1 * X + 0.003 * X**3
    fit = fit_monotonic_cubic(gain * X + offset, scores)
    assert fit(gain * X + offset) == pytest.approx(scores, abs=1e-6)
    assert fit.rising == (gain > 0)


def test_a_model_with_two_outputs_gets_the_mean_of_each():
    outputs, scores = np.array([0.0, 0, 0, 1, 1, 1]), np.array([1.0, 2, 3, 3, 4, 5])
    assert fit_monotonic_cubic(outputs, scores)(outputs) == pytest.approx([2, 2, 2, 4, 4, 4])
