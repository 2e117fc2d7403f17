import numpy as np
import pytest
from scipy import special

from burden.uncertainty.families import pert_quantile


@pytest.mark.parametrize("mode", [0, 0.01, 0.4, 0.5, 0.9, 1])
def test_the_fast_quantiles_are_scipys(mode):
    shapes = (1 + 4 * mode, 5 - 4 * mode)
    p = np.array([0, 1e-12, 1e-6, *np.random.default_rng(1).random(20_000), 1 - 1e-6, 1])
    exact = special.betaincinv(*shapes, p)
    np.testing.assert_allclose(pert_quantile(*shapes, p), exact, rtol=1e-11)
