"""Files as people bring them. Each right value comes from plain least squares on the clean rows."""

import json

import pytest
from helpers import ROOT

FOLDER = ROOT / "tests/fixtures/inputs"
MODEL = "--y lrm --x lry ibo ide --lags 1"
PANEL = "--y invest --x value --lags 1"
F = 5.4869

# A number is the F statistic; a word must be in the error.
OUTCOMES = [
    ("newest_quarter_words.csv", MODEL, F),
    ("newest_fiscal_years.csv", MODEL, F),
    ("newest_spanish_months.csv", MODEL, F),
    ("newest_year_in_last_column.csv", MODEL, F),
    ("newest_unreadable.csv", MODEL, "Round"),
    ("bracketed_years.csv", f"{MODEL} --end 2000", 2.2359),
    ("provisional_years.csv", MODEL, F),
    ("month_ranges.csv", f"{MODEL} --start 1977Q1", 5.7389),
    ("year_written_once.csv", MODEL, F),
    ("trading_days_newest.csv", f"{MODEL} --allow-gaps", F),
    ("trading_days_newest.csv", MODEL, "--allow-gaps"),
    ("holiday_row.csv", f"{MODEL} --allow-gaps --start 2024-01-10", 6.6161),
    ("ellipsis_marks.csv", MODEL, 5.3053),
    ("percent_and_thousands.csv", MODEL, F),
    ("years_across_the_top.csv", MODEL, F),
    ("one_value_column.csv", MODEL, F),
    ("annual_above_quarterly.csv", MODEL, "frequenc"),
    ("formulas_never_calculated.xlsx", MODEL, "formula"),
    ("single_precision.dta", "--y lrm --x lry ibo both --lags 1", "collinear"),
    ("not_yet_logged.csv", "--y log(money) --x log(income) ibo ide --lags 1", F),
    ("panel_without_unit.csv", PANEL, "unit"),
    ("panel_with_hard_spaces.csv", f"{PANEL} --unit firm --time year", 9.3247),
    ("old_workbook.xls", MODEL, F),
    ("spss.sav", MODEL, F),
    ("columns.parquet", MODEL, F),
]
WARNINGS = [
    ("no_dates_at_all.csv", f"{MODEL} --end 2000", "beyond the rows"),
    ("trading_days_newest.csv", f"{MODEL} --no-dates", "'Date'"),
]


def run(cli, name, flags):
    return cli(f"test {flags} --no-bootstrap --json", FOLDER / name)


@pytest.mark.parametrize("name, flags, outcome", OUTCOMES)
def test_a_file_gives_its_right_result(cli, name, flags, outcome):
    code, out, err = run(cli, name, flags)
    if isinstance(outcome, str):
        assert code == 2 and outcome in err
    else:
        assert code == 0, err
        assert json.loads(out)["statistics"]["F"]["statistic"] == pytest.approx(outcome, abs=1e-4)


@pytest.mark.parametrize("name, flags, message", WARNINGS)
def test_a_doubtful_order_is_warned_of(cli, name, flags, message):
    code, _, err = run(cli, name, flags)
    assert code == 0 and "warning" in err and message in err


def test_every_file_is_tried():
    assert {path.name for path in FOLDER.iterdir()} == {name for name, *_ in OUTCOMES + WARNINGS}
