import subprocess
import sys

import numpy as np
import pytest
from helpers import ROOT
from scipy import stats

from rsurf._kernels.streams import innovations

KEY = np.array([11, 2**63 + 5, 987654321], dtype=np.uint64)


def splitmix(value):
    value = (value ^ value >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    value = (value ^ value >> 27) * 0x94D049BB133111EB % 2**64
    return value ^ value >> 31


def test_a_stream_is_numpys_sfc64_through_box_muller():
    replication = 21
    generator = np.random.SFC64()
    words = [splitmix((replication * 0x9E3779B97F4A7C15 + int(word)) % 2**64) for word in KEY]
    generator.state = {
        **generator.state,
        "state": {"state": np.array([*words, 1], dtype=np.uint64)},
    }
    uniform = ((generator.random_raw(12 + 20_000)[12:] >> np.uint64(12)) + 0.5) / 2**52
    radius = np.sqrt(-2 * np.log(uniform[::2]))
    angle = 2 * np.pi * (uniform[1::2] - 0.5)
    expected = np.column_stack([radius * np.cos(angle), radius * np.sin(angle)]).ravel()
    np.testing.assert_allclose(innovations(KEY, 16, 8, 20_000)[5], expected, rtol=0, atol=1e-10)


@pytest.mark.parametrize(
    ("error_df", "law"), [(0.0, stats.norm()), (5.0, stats.t(5)), (2.5, stats.t(2.5))]
)
def test_draws_have_their_law_and_are_unrelated(error_df, law):
    draws = innovations(KEY, 0, 4000, 100, error_df)
    assert stats.kstest(draws.ravel(), law.cdf).pvalue > 0.001
    sizes = law.cdf(np.abs(draws))
    for first, second in ((sizes[:, ::2], sizes[:, 1::2]), (sizes[::2], sizes[1::2])):
        assert abs(np.corrcoef(first.ravel(), second.ravel())[0, 1]) < 4 / np.sqrt(first.size)


def test_making_a_key_does_not_load_numba():
    script = (
        "import sys; from rsurf._kernels.seeds import stream_key; "
        "stream_key(1); assert 'numba' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)
