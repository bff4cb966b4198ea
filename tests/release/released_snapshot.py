"""Gather what rsurf offers through its public names, as plain values that JSON can hold.

`records` holds these facts for each release. A record is written once, with that release installed
in a fresh environment, from a folder that is not a checkout:

    python CHECKOUT/tests/release/released_snapshot.py

It is never regenerated: it stands for programs that were written against that release. When a test
disagrees with it, mend the package, or list a deliberate correction. A record leaves out whatever
an earlier one pins.

`releases` lists the releases and their calls, and `released_comparison` says which differences are
allowed.
"""

import csv
import inspect
import io
import json
import re
import subprocess
import sys
import warnings

import numpy as np
import pandas as pd
from released_corrections import not_yet_pinned
from releases import RELEASES, made

import rsurf

DIGITS = 11
LONGEST_WHOLE = 24  # anything with more rows is kept as its ends and a total
ENDS = [0, 1, -2, -1]


# Values


def plain(value):
    if isinstance(value, pd.DataFrame):
        return plain_frame(value)
    if isinstance(value, pd.Series):
        return plain_series(value)
    if isinstance(value, np.ndarray):
        return plain_array(value)
    if isinstance(value, np.generic):
        return plain(value.item())
    if isinstance(value, float):
        return float(f"{value:.{DIGITS}g}") if np.isfinite(value) else str(value)
    if isinstance(value, dict):
        return {plain_key(key): plain(item) for key, item in value.items()}
    if isinstance(value, tuple) and type(value) is not tuple:
        return plain_named_tuple(value)
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if value is None or isinstance(value, str | int):
        return value
    return f"{type(value).__name__} {value}"  # a date, most often


def plain_key(key):
    return key if isinstance(key, str) else json.dumps(plain(key))


def plain_array(array):
    if len(array) <= LONGEST_WHOLE:
        return plain(array.tolist())
    return {
        "length": len(array),
        "ends": plain(array[ENDS].tolist()),
        "absolute total": plain(np.abs(array).sum()),
    }


def plain_frame(frame):
    index = frame.index if len(frame) <= LONGEST_WHOLE else frame.index[ENDS]
    return {
        "index names": list(frame.index.names),
        "index": plain(list(index)),
        "columns": plain(list(frame.columns)),
        "cells": {plain_key(name): plain(column.to_numpy()) for name, column in frame.items()},
    }


def plain_series(series):
    """A long series is a table's column, and a short one is a table's row."""
    if len(series) > LONGEST_WHOLE:
        return plain_frame(series.to_frame())
    return {"labels": plain(list(series.index)), "cells": plain(series.to_dict())}


def plain_named_tuple(value):
    fields = field_names(type(value))
    return {
        "fields": fields,
        "length": len(value),
        "cells": {name: plain(getattr(value, name)) for name in fields},
    }


def field_names(named_tuple):
    return list(inspect.signature(named_tuple).parameters)


# Names and signatures


def signature(function):
    """The parameters without annotations, in a form such as ``x, y=1, *, z='a', **``."""
    parts = []
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind is parameter.KEYWORD_ONLY and "*" not in parts:
            parts.append("*")

        if parameter.kind is parameter.VAR_KEYWORD:
            parts.append("**")
        elif parameter.kind is parameter.VAR_POSITIONAL:
            parts.append("*")
        elif parameter.default is parameter.empty:
            parts.append(parameter.name)
        else:
            parts.append(f"{parameter.name}={parameter.default!r}")

        if parameter.kind is parameter.POSITIONAL_ONLY:
            parts[-1] = f"positional-only {parts[-1]}"
    return parts


def exports(package):
    members = {name: getattr(package, name) for name in package.__all__}
    classes = {name: member for name, member in members.items() if inspect.isclass(member)}
    return {
        "names": sorted(members),
        "signatures": {name: signature(members[name]) for name in members if name not in classes},
        "bases": {name: public_bases(member) for name, member in classes.items()},
        "Bounds": field_names(package.Bounds),
    }


def public_bases(cls):
    bases = cls.__mro__[1:]
    return [base.__name__ for base in bases if base.__module__ == "builtins" or is_public(base)]


def interface(result, without=()):
    """A result's public names and its methods' signatures. No property is evaluated."""
    inherited = dir(tuple) if isinstance(result, tuple) else []
    left_out = {*inherited, *without}
    names = [name for name in dir(result) if not name.startswith("_") and name not in left_out]
    methods = [name for name in names if is_method(result, name)]
    return {
        "names": names,
        "signatures": {name: signature(getattr(result, name)) for name in methods},
    }


def methods(cls):
    """What a base class offers. Its other names are left to its instances' interfaces."""
    return {"signatures": interface(cls)["signatures"]}


def classes(result):
    """The public classes of which a result is an instance."""
    return {"names": [cls.__name__ for cls in type(result).__mro__ if is_public(cls)]}


def is_public(cls):
    return cls.__name__ in rsurf.__all__


def is_method(result, name):
    member = inspect.getattr_static(result, name, None)
    return inspect.isfunction(member) or isinstance(member, classmethod | staticmethod)


# Reports


def outputs(report):
    content = json.loads(report.to_json())
    return {
        "to_dict equals to_json": report.to_dict() == content,
        "json keys": keys_of(content),
        "csv": csv_keys(report.to_csv()),
    }


def headers(report):
    """The columns of each table that can be selected."""
    return {
        name: {"columns": report.select_table(name).to_dict()["header"]}
        for name in report.table_names
    }


def by_column(table):
    """A selected table's content, arranged so that it may gain columns."""
    content = table.to_dict()
    columns = content.pop("header")
    cells = zip(*content.pop("rows"), strict=True)
    return {**content, "columns": columns, "cells": dict(zip(columns, cells, strict=True))}


def keys_of(content):
    """The same nesting with no values. A list's first item stands for all."""
    if isinstance(content, dict):
        return {key: keys_of(item) for key, item in content.items()}
    if isinstance(content, list) and content and isinstance(content[0], dict):
        return [keys_of(content[0])]
    return 0


def csv_keys(text):
    """The rows and columns of each section's cells."""
    header, *lines = csv.reader(io.StringIO(text))
    sections = {}
    for section, row, column, *_ in lines:
        if column != "text":
            sections.setdefault(section, []).append((row, column))

    return {
        "columns": header,
        "sections": {
            section: {
                "rows": list(dict.fromkeys(row for row, _ in cells)),
                "columns": list(dict.fromkeys(column for _, column in cells)),
            }
            for section, cells in sections.items()
        },
    }


# Python calls


def python_fact(subject, expression, make=made):
    names = {
        "exports": exports,
        "interface": interface,
        "methods": methods,
        "classes": classes,
        "outputs": outputs,
        "headers": headers,
        "by_column": by_column,
        "future": lambda **columns: pd.DataFrame(columns),
    }
    with warnings.catch_warnings():
        # Which designs the surfaces cover, and which data deserve a remark, may both change.
        warnings.simplefilter("ignore", rsurf.SimulationWarning)
        warnings.simplefilter("ignore", rsurf.DataWarning)
        return plain(eval(expression, {**names, "it": make(subject)}))


# The command line. `run` takes a line and returns its exit code, output and error output.


def help_fact(run, command):
    """Each flag in a command's help, with the number of values that it takes."""
    code, text, _ = run(f"{command} --help")
    flags = {}
    for entry in re.findall(r"^  (-\S+(?: \S+)*)", text, flags=re.MULTILINE):
        for spelling in re.split(r", (?=-)", entry):
            flag, _, values = spelling.partition(" ")
            flags.setdefault(flag, number_of_values(values))
    return {"exit code": code, "flags": flags}


def number_of_values(usage):
    if not usage:
        return "none"
    if usage.endswith(" ...]"):
        return "any number" if usage.startswith("[") else "one or more"
    return "at most one" if usage.startswith("[") else "one"


def command_fact(run, line):
    code, text, errors = run(f"{line} --json")
    assert text, f"rsurf {line} printed nothing: {errors}"
    content = json.loads(text)
    sections = csv_keys(run(f"{line} --format csv")[1])

    if "--sweep" in line:  # Its designs and figures follow the surfaces and their domain.
        for section in sections["sections"].values():
            section["rows"] = []
        return {"json keys": keys_of(content), "csv": sections}
    return {"exit code": code, "json": plain(content), "csv": sections}


def run_in_subprocess(line):
    command = [sys.executable, "-m", "rsurf", *line.split()]
    done = subprocess.run(command, capture_output=True, text=True)
    return done.returncode, done.stdout, done.stderr


# The record


def fact_of(run, group, name):
    if group == "help":
        return help_fact(run, name)
    if group == "command":
        return command_fact(run, name)
    return python_fact(group, name)


def gather(release, earlier_releases):
    facts = {}
    for group, name in release.keys:
        fact = fact_of(run_in_subprocess, group, name)
        for earlier in earlier_releases:
            if (group, name) in earlier.keys:
                pinned = earlier.record[group][name]
                fact = not_yet_pinned(pinned, fact, (group, name), earlier.corrections)
        if fact == {}:
            sys.exit(f"{group} > {name} adds nothing to the earlier records")
        facts.setdefault(group, {})[name] = fact
    return facts


def as_text(facts):
    """JSON with one fact a line."""
    groups = []
    for group, members in facts.items():
        lines = [
            f" {json.dumps(name)}:{json.dumps(fact, separators=(',', ':'))}"
            for name, fact in members.items()
        ]
        groups.append(f"{json.dumps(group)}:{{\n" + ",\n".join(lines) + "\n}")
    return "{\n" + ",\n".join(groups) + "\n}\n"


def write_record():
    *earlier_releases, release = RELEASES
    if release.file.exists():
        sys.exit(f"{release.file} exists, and a record is never regenerated")
    if rsurf.__version__ != release.version:
        sys.exit(f"this is rsurf {rsurf.__version__}, and the record is of {release.version}")
    release.file.write_text(as_text(gather(release, earlier_releases)), encoding="utf-8")


if __name__ == "__main__":
    write_record()
