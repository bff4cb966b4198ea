"""Compare Stata's 5% bounds with rsurf's surfaces: python benchmarks/published_bounds.py

The bounds come from the response surfaces of Kripfganz and Schneider (2020). The error of one is
rsurf's p-value for it, less 0.05. Their table is not distributed with rsurf.
"""

from __future__ import annotations

import sys
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import rsurf

TABLE = Path("shared/reference/published_bounds.csv")  # beside the checkout
SOURCE = "kripfganz2020"
LEVEL = 0.05
CASES = (2, 3, 4, 5)  # In case 1 their null differs: its series start 50 periods early.


def size_errors(table: pd.DataFrame) -> np.ndarray:
    """Return the error of each row's lower bound and of its upper bound."""
    errors = []
    for row in table.itertuples():
        nobs = None if np.isnan(row.nobs) else int(row.nobs)
        lookup = partial(
            rsurf.pvalue, stat=row.stat, case=row.case, k=row.k, nobs=nobs, lags=row.lags
        )
        errors.append(lookup(row.i0, strict=True).i0 - LEVEL)
        errors.append(lookup(row.i1, strict=True).i1 - LEVEL)
    return np.array(errors)


def main() -> int:
    checkout = Path(__file__).resolve().parent.parent
    path = checkout.parent / TABLE
    if not path.exists():
        print(f"this needs ../{TABLE}, which is not distributed with rsurf", file=sys.stderr)
        return 1

    table = pd.read_csv(path)
    is_compared = (table["source"] == SOURCE) & (table["level"] == LEVEL)
    errors = size_errors(table[is_compared & table["case"].isin(CASES)])

    print(f"bounds compared: {len(errors)}")
    print(f"root mean square error: {np.sqrt(np.mean(errors**2)):.4f}")
    print(f"worst error: {np.abs(errors).max():.4f}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
