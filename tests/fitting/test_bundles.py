"""How a cluster's tasks are grouped."""

from itertools import count

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rsurf.fitting.bundles import MAX_BUNDLE, Bundler


def bundle_sizes(tasks, seconds_a_task, slots=4):
    bundler = Bundler(iter(range(tasks)))
    sizes = []
    while bundle := bundler.take(slots):
        bundler.record(len(bundle), len(bundle) * seconds_a_task)
        sizes.append(len(bundle))
    return sizes


@given(tasks=st.integers(0, 150), data=st.data())
def test_every_task_is_handed_out_once_while_workers_come_and_go(tasks, data):
    bundler = Bundler(iter(range(tasks)))
    handed_out = []
    while bundle := bundler.take(slots=data.draw(st.integers(1, 20))):
        assert len(bundle) <= MAX_BUNDLE
        handed_out += bundle
        bundler.record(len(bundle), seconds=data.draw(st.floats(0, 100)))
    assert handed_out == list(range(tasks))


@pytest.mark.parametrize(
    ("seconds_a_task", "size"), [(0, MAX_BUNDLE), (0.25, 4), (0.9, 1), (60, 1)]
)
def test_a_bundle_holds_about_a_second_of_work(seconds_a_task, size):
    untimed, *later = bundle_sizes(200, seconds_a_task)
    assert untimed == 1
    assert later[:10] == [size] * 10


def test_the_last_tasks_go_one_by_one():
    assert bundle_sizes(200, seconds_a_task=0.01, slots=4)[-4:] == [1] * 4


def test_only_a_few_tasks_are_read_ahead():
    tasks = count()
    Bundler(tasks).take(slots=4)
    assert next(tasks) == 4 * MAX_BUNDLE
