"""How a cluster's tasks are grouped."""

from itertools import count
from typing import NamedTuple

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rsurf.fitting.bundles import MAX_BUNDLE_SECONDS, MAX_BUNDLE_TASKS, Bundler


class Task(NamedTuple):
    number: int
    core_seconds: float


def bundle_sizes(seconds_a_task):
    bundler = Bundler(Task(number, seconds_a_task) for number in range(200))
    sizes = []
    while bundle := bundler.take(slots=4):
        sizes.append(len(bundle))
    return sizes


@given(costs=st.lists(st.sampled_from([0, 0.125, 0.5, 30]), min_size=40), data=st.data())
def test_each_task_goes_out_once_and_a_long_one_alone_while_workers_come_and_go(costs, data):
    tasks = [Task(number, seconds) for number, seconds in enumerate(costs)]
    bundler = Bundler(iter(tasks))
    handed_out = []
    while bundle := bundler.take(slots=data.draw(st.integers(1, 10))):
        assert len(bundle) <= MAX_BUNDLE_TASKS
        assert len(bundle) == 1 or sum(task.core_seconds for task in bundle) <= MAX_BUNDLE_SECONDS
        handed_out += bundle
    assert handed_out == tasks


@pytest.mark.parametrize(("seconds", "size"), [(0, MAX_BUNDLE_TASKS), (0.25, 4), (0.9, 1), (60, 1)])
def test_a_bundle_holds_up_to_a_second_of_work(seconds, size):
    assert bundle_sizes(seconds)[:10] == [size] * 10


def test_the_last_tasks_go_one_by_one():
    assert bundle_sizes(seconds_a_task=0.01)[-4:] == [1] * 4


def test_only_a_few_tasks_are_read_ahead():
    numbers = count()
    Bundler(Task(number, 0.0) for number in numbers).take(slots=4)
    assert next(numbers) == 4 * MAX_BUNDLE_TASKS
