"""The words that options accept, as types for checkers and as tuples for checks at run time.

Beside them stand the few other facts that the library and the command line share.
"""

from __future__ import annotations

import os
from typing import Literal, get_args

BoundsStat = Literal["F", "t", "Fx", "tx"]
EqualityStat = Literal["Wyx", "Wy", "Wx"]
Stat = Literal[BoundsStat, EqualityStat]
Effects = Literal["none", "entity", "twoway"]
QuantileSet = Literal["quartiles", "deciles"]
Criterion = Literal["aic", "bic", "hqic"]
CovarianceName = Literal["hc3", "hac", "cluster"]
NARDLMethod = Literal["ols", "two-step"]
PanelEstimator = Literal["pooled", "pmg", "mg"]
Decision = Literal["no level relationship", "level relationship", "degenerate", "inconclusive"]
FamilyName = Literal["linear", "terms", "asymmetric", "quantile", "panel"]

EFFECTS: tuple[Effects, ...] = get_args(Effects)
CRITERIA: tuple[Criterion, ...] = get_args(Criterion)
COVARIANCES: tuple[CovarianceName, ...] = get_args(CovarianceName)
NARDL_METHODS: tuple[NARDLMethod, ...] = get_args(NARDLMethod)
PANEL_ESTIMATORS: tuple[PanelEstimator, ...] = get_args(PanelEstimator)
FAMILY_NAMES: tuple[FamilyName, ...] = get_args(FamilyName)

# The data sets that a name gives in place of a file.
EXAMPLES = ("danish_data", "macrodata", "grunfeld")
# The most rows that a single time series may have.
MAX_SERIES_ROWS = 1_000_000

# The formats of a report, by the ending of its file's name.
FORMATS = {
    ".txt": "text",
    ".html": "html",
    ".tex": "latex",
    ".md": "markdown",
    ".csv": "csv",
    ".json": "json",
    ".docx": "word",
    ".xlsx": "excel",
}

FilePath = str | os.PathLike[str]
# Where surfaces are: a folder that `refit` wrote, or None for the shipped ones.
Folder = FilePath | None
