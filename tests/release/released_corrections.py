"""Deliberate corrections: the parts of a record that later code is meant to disagree with."""

import re
from typing import NamedTuple

from released_comparison import differences, path_as_text, rule_for

ANY = re.compile(".*")


class Correction(NamedTuple):
    """Frees what lies at or below a path, and nothing else.

    The path is as a failing test prints it: the subject, the call, and then any keys, positions
    or names. A step may be a compiled pattern, which must match a whole key.
    """

    path: tuple
    reason: str

    def covers(self, path):
        return len(path) >= len(self.path) and all(map(matches, self.path, path))

    def concerns(self, fact):
        """Whether it leads into the fact of this subject and call."""
        return all(map(matches, self.path, fact))

    def is_in(self, record):
        return has_path(record, self.path)


def matches(step, key):
    if isinstance(step, re.Pattern):
        return step.fullmatch(str(key)) is not None
    return step == key


def has_path(value, path):
    if not path:
        return True
    step, *rest = path
    return any(matches(step, key) and has_path(part, rest) for key, part in parts(value))


def parts(value):
    """Each part with its key. A name in a list is also its own key."""
    if isinstance(value, dict):
        return list(value.items())
    if isinstance(value, list):
        return [*enumerate(value), *((item, item) for item in value if isinstance(item, str))]
    return []


def problems(released, current, fact, corrections):
    """Yield each difference that no correction covers, and each correction that covers none."""
    found = list(differences(released, current, fact))
    for difference in found:
        if not any(correction.covers(difference.path) for correction in corrections):
            yield str(difference)

    for correction in corrections:
        is_needed = any(correction.covers(difference.path) for difference in found)
        if correction.concerns(fact) and not is_needed:
            yield f"{path_as_text(correction.path)}: is listed as corrected, but does not differ"


def not_yet_pinned(earlier, fact, path, corrections):
    """What a new record must hold of a fact, given an earlier record's and its corrections.

    It is an empty dictionary if that is nothing.
    """
    if any(correction.covers(path) for correction in corrections):
        return fact

    is_divisible = isinstance(earlier, dict) and isinstance(fact, dict) and not rule_for(path)
    if not is_divisible:
        # With the roles swapped, an addition shows as a loss.
        return fact if any(differences(fact, earlier, path)) else {}

    news = {}
    for key, item in fact.items():
        if key not in earlier:
            news[key] = item
        elif (new := not_yet_pinned(earlier[key], item, (*path, key), corrections)) != {}:
            news[key] = new
    return news
