import random
import tracemalloc
from itertools import pairwise

import numpy as np
import pytest

from kband import Config
from kband.pairs import work
from kband.pairs.loading import collect_inputs
from kband.pairs.partitions import make_plan, shard_of


def of_lengths(lengths):
    return ["A" * length for length in lengths]


@pytest.fixture(params=["all-vs-all", "cross", "paired", "listed"])
def inputs(request, tmp_path, monkeypatch):
    monkeypatch.setattr(work, "_BLOCK", 7)
    chance = random.Random(1)
    queries, targets = (of_lengths(chance.choices([0, 1, 50, 900], k=40)) for _ in range(2))
    pairs = tmp_path / "pairs.tsv"
    pairs.write_text("".join(f"{n // 40}\t{n % 40}\n" for n in chance.sample(range(1600), 300)))
    options = {"paired": Config(paired=True), "listed": Config(pairs=pairs)}.get(request.param)
    return collect_inputs(queries, None if request.param == "all-vs-all" else targets, options)


def cells_of_each_pair(inputs):
    query, target = inputs.pairing.indices(0, len(inputs.pairing))
    rows, columns = inputs.queries.lengths(query), inputs.targets.lengths(target)
    return (rows + work.OVERHEAD) * (columns + work.OVERHEAD)


def test_work_by_arithmetic_is_the_sum_over_the_listed_pairs(inputs):
    cells = cells_of_each_pair(inputs)
    before = np.cumsum(cells) - cells
    estimated = work.work_of(inputs)
    assert estimated.total == cells.sum()
    for pair, (start, size) in enumerate(zip(before, cells, strict=True)):
        assert estimated.before(pair) == start
        assert estimated.pair_at(start) == estimated.pair_at(start + size - 1) == pair


@pytest.mark.parametrize("parts", [None, 1, 2, 13, 5000])
def test_partitions_hold_every_pair_once_and_about_equal_work(inputs, parts):
    plan = make_plan(inputs, parts)
    cells = cells_of_each_pair(inputs)
    assert (plan[0].start, plan[-1].stop) == (0, len(cells))
    assert all(first.stop == second.start for first, second in pairwise(plan))
    for number, partition in enumerate(plan):
        assert partition.number == number and partition.pairs > 0
        assert partition.work == cells[partition.start : partition.stop].sum()
        assert partition.work <= cells.sum() / (parts or 1) + cells.max()


def test_whole_queries_are_never_split(inputs):
    pairing = inputs.both_ways().pairing
    firsts = set(pairing.first_pair(np.arange(pairing.queries + 1)).tolist())
    plan = make_plan(inputs.both_ways(), 100, whole_queries=True)
    assert len(plan) > 10
    assert {partition.start for partition in plan} <= firsts


def test_each_huge_pair_has_a_partition_to_itself():
    sequences = of_lengths([100] * 500 + [300_000] * 3 + [100] * 500)
    plan = make_plan(collect_inputs(sequences, sequences, Config(paired=True)))
    assert [partition.pairs for partition in plan] == [500, 1, 1, 1, 500]


def test_a_dearer_method_gets_more_partitions():
    inputs = collect_inputs(of_lengths([500] * 50))
    assert len(make_plan(inputs)) == 1 and len(make_plan(inputs, effort=1000)) == 22


def test_no_pairs_make_one_empty_partition():
    assert [partition.pairs for partition in make_plan(collect_inputs(["ACGT"]))] == [0]


def test_billions_of_pairs_are_planned_without_listing_them():
    inputs = collect_inputs(of_lengths([20] * 200_000))
    tracemalloc.start()
    plan = make_plan(inputs)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert plan[-1].stop == 19_999_900_000
    assert len(plan) < 2000 and peak < 30e6


@pytest.mark.parametrize("count", [1, 3, 7, 200])
def test_shards_share_out_all_partitions_evenly(inputs, count):
    plan = make_plan(inputs, 60)
    shards = [shard_of(plan, index, count) for index in range(count)]
    assert sorted(partition for shard in shards for partition in shard) == list(plan)
    loads = [sum(partition.work for partition in shard) for shard in shards]
    assert max(loads) - min(loads) <= max(partition.work for partition in plan)


def test_a_huge_job_is_cut_into_parts_of_about_a_minute():
    inputs = collect_inputs(["ACGT" * 218] * 101)
    plan = make_plan(inputs, effort=10**6)
    assert len(plan) == 5050 and {partition.work for partition in plan} == {10**12}
