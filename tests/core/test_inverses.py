"""The quick quantile functions against SciPy's."""

import numpy as np
import pytest
from scipy import stats

from epilib.core.inverses import gamma_quantiles


@pytest.mark.parametrize("shape", [1e-3, 0.02, 0.05, 0.2, 0.8, 3, 40, 1e4, 1e6])
def test_gamma_quantiles_have_eight_digits(shape):
    shares = np.random.default_rng(0).random((500, 4))
    shares[:2] = [0, 1e-12, 1 - 1e-12, 0.5], stats.norm.cdf([-4.001, -3.99, 3.99, 4.001])
    expected = stats.gamma.ppf(shares, shape)
    np.testing.assert_allclose(gamma_quantiles(shares, shape), expected, rtol=1e-8)
