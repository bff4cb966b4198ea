"""What is private in pandas and in openpyxl is used in one module each, and works there."""

import ast
import datetime
import io
import re

import numpy as np
import openpyxl
import pandas as pd
import pytest
from helpers import ROOT

from rsurf import WorkLimitError
from rsurf._data.formats.raw import UNCALCULATED
from rsurf._data.formats.source import Source
from rsurf._data.formats.stata import read_stata
from rsurf._data.formats.xlsx_parser import SheetParser, open_xml
from rsurf._data.limits import RowLimit
from rsurf._data.provenance import value_labels_of

PRIVATE_USES = {
    "rsurf/_data/formats/stata.py": {"_nobs", "_fmtlist", "_lbllist"},
    "rsurf/_data/formats/xlsx_parser.py": {
        "openpyxl.worksheet._read_only",
        "openpyxl.worksheet._reader",
        "_get_source",
        "_shared_strings",
        "_date_formats",
        "_timedelta_formats",
    },
}
OF_OTHER_LIBRARIES = {
    "named tuples": "_asdict _field_defaults _fields _make _replace",
    "sys and argparse": "_getframe _option_string_actions",
    "numba": "_cache _impl _load_index",
    "python-docx": "_inline _remove_rFonts _tc _tr",
    "statsmodels": "_deterministic_reg _endog _exog _fixed_names _levels _x",
}
# Results and reports share private names among themselves.
SHARING_PARTS = ("rsurf/_models/", "rsurf/_reports/")
PRIVATE_MODULE = re.compile(r"(pandas|pd|openpyxl)(\.\w+)*\.(_(?!_)\w+|core|compat)")
UNDOCUMENTED = {"asi8"}


def is_private(name):
    return name in UNDOCUMENTED or (name.startswith("_") and not name.endswith("__"))


def scan(text):
    """Return the private names that some code uses, and those that it defines."""
    used = set()
    defined = set()
    for node in ast.walk(ast.parse(text)):
        modules = []
        match node:
            case ast.Import(names=aliases):
                modules = [alias.name for alias in aliases]
            case ast.ImportFrom(module=module, names=aliases):
                modules = [f"{module}.{alias.name}" for alias in aliases]
            case ast.Attribute(value=ast.Name(id="pd" | "openpyxl")):
                modules = [ast.unparse(node)]
            case ast.Attribute(value=ast.Name(id="self"), ctx=ast.Store(), attr=name):
                defined.add(name)
            case ast.Attribute(attr=name):
                used.add(name)
            case ast.Call(func=ast.Name(id="getattr"), args=[_, ast.Constant(value=name), *_]):
                used.add(name)
            case ast.FunctionDef(name=name) | ast.Name(id=name, ctx=ast.Store()):
                defined.add(name)
        used.update(found[0] for found in map(PRIVATE_MODULE.match, modules) if found)
    return {name for name in used if is_private(name) or "." in name}, defined


def test_no_other_module_uses_private_names():
    paths = [*(ROOT / "rsurf").rglob("*.py"), *(ROOT / "fitting").rglob("*.py")]
    scans = {path.relative_to(ROOT).as_posix(): scan(path.read_text("utf-8")) for path in paths}
    shared = set().union(*(scans[file][1] for file in scans if file.startswith(SHARING_PARTS)))
    others = set(" ".join(OF_OTHER_LIBRARIES.values()).split())

    found = {}
    for file, (used, defined) in scans.items():
        own = shared if file.startswith(SHARING_PARTS) else defined
        if foreign := used - own - others:
            found[file] = foreign
    assert found == PRIVATE_USES


@pytest.mark.parametrize(
    "code",
    [
        "frame._mgr",
        "index.asi8",
        "getattr(sheet, '_cells', None)",
        "pd.core.frame",
        "import pandas._libs.lib",
        "from openpyxl.worksheet import _writer",
    ],
)
def test_the_scan_sees_each_kind_of_use(code):
    used, _ = scan(code)
    assert used


def test_stata_files_show_their_length_formats_and_labels():
    frame = pd.DataFrame({"date": pd.to_datetime(["1974-01-01", "1974-04-01"]), "land": [1, 2]})
    file = io.BytesIO()
    labels = {"land": {1: "Denmark", 2: "Sweden"}}
    frame.to_stata(file, write_index=False, convert_dates={"date": "tq"}, value_labels=labels)
    assert file.getvalue().count(b"%tq\0") == 1
    content = file.getvalue().replace(b"%tq\0", b"%-tq")
    source = Source(content, "a.dta", "dta", [], sheet=None, encoding=None, limit=RowLimit(2, []))

    read = read_stata(source)
    assert list(read["date"]) == list(frame["date"])
    assert value_labels_of(read, 0) == {}
    assert value_labels_of(read, 1) == {"1": "Denmark", "2": "Sweden"}
    with pytest.raises(WorkLimitError, match="2 rows, and the limit is 1"):
        read_stata(source._replace(limit=RowLimit(1, [])))


def test_a_worksheet_shows_its_stored_cells_alone():
    cells = ["text", None, np.pi, datetime.datetime(1974, 3, 31), "=C1"]
    workbook = openpyxl.Workbook()
    workbook.active.append(cells)
    workbook.active["A3"] = 3
    workbook.active["Z900"].number_format = "0.0"
    file = io.BytesIO()
    workbook.save(file)

    sheet = openpyxl.load_workbook(file, read_only=True, data_only=True).active
    with open_xml(sheet) as xml:
        rows = dict(SheetParser(sheet, xml).filled_rows())
    assert rows == {1: [*cells[:-1], UNCALCULATED], 3: [3]}
