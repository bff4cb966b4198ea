"""The releases that are pinned, oldest first. Each has a module of calls, and a record."""

import functools
import json
from pathlib import Path

import calls_0_1_0
import calls_0_2_0


class Release:
    def __init__(self, version, calls):
        self.version = version
        self.file = Path(__file__).with_name("records") / f"{version}.json"
        self.subjects = calls.SUBJECTS
        self.corrections = calls.CORRECTIONS
        self.slow_keys = calls.SLOW

        # The group and the name of each fact.
        self.keys = [
            *((name, call) for name, (_, asked) in calls.SUBJECTS.items() for call in asked),
            *(("help", command) for command in calls.COMMANDS),
            *(("command", line) for line in calls.COMMAND_LINES),
        ]

    @functools.cached_property
    def record(self):
        return json.loads(self.file.read_text(encoding="utf-8"))


RELEASES = [
    Release("0.1.0", calls_0_1_0),  # commit 05976bf
    Release("0.2.0", calls_0_2_0),  # commit 33071f2
]
SUBJECTS = {name: subject for release in RELEASES for name, subject in release.subjects.items()}


def made(subject):
    return SUBJECTS[subject].made()
