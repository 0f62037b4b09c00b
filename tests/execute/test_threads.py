import threading

import pytest

from kband.execute.threads import on_threads
from kband.pairs.partitions import Partition

PLAN = [Partition(number, number, number + 1, 1) for number in range(30)]


@pytest.fixture(autouse=True, params=["with Dask", "without"])
def scheduler(request, monkeypatch):
    if request.param == "with Dask":
        monkeypatch.setattr("kband.execute.threads._WORTH_DASK", 0)


def test_partitions_start_in_the_order_given():
    order = PLAN[17:] + PLAN[:17]
    results = on_threads(lambda partition: partition, order, 1, pytest.fail)
    assert [result for result in results if result] == order


def test_as_many_partitions_run_at_once_as_there_are_threads():
    together = threading.Barrier(3, timeout=30)
    results = on_threads(lambda _: together.wait(), PLAN, 3, pytest.fail)
    assert sorted(result for result in results if result is not None) == sorted([0, 1, 2] * 10)


def test_leaving_early_stops_the_running_calls_and_starts_no_more():
    stopped, started = threading.Event(), []

    def work(partition):
        started.append(partition)
        return partition.number == 0 or stopped.wait(30)

    results = on_threads(work, PLAN, 2, stopped.set)
    next(filter(None, results))
    results.close()
    assert stopped.is_set() and len(started) <= 3
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("kband")]


def test_an_error_reaches_the_caller_while_other_calls_still_run():
    stopped = threading.Event()
    results = on_threads(lambda p: 1 / p.number and stopped.wait(30), PLAN, 2, stopped.set)
    with pytest.raises(ZeroDivisionError):
        list(results)
    assert stopped.is_set()
