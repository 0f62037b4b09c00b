import pytest
from distributed import Client, LocalCluster

import kband
from kband.clustering.tasks import Connections


@pytest.fixture(scope="module")
def client():
    private = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp://"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, processes=False, **private) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.mark.parametrize("linkage", ["centroid", "single", "complete", "average"])
@pytest.mark.usefixtures("small_steps")
def test_a_cluster_gives_the_same_table(client, swarms, linkage):
    options = {"linkage": linkage, "min_identity": 0.85}
    assert kband.cluster(swarms(9), client, **options) == kband.cluster(swarms(9), **options)


def test_a_failing_task_ends_the_command_with_its_cause(cli, client, genes, monkeypatch):
    monkeypatch.setattr(Connections, "__call__", lambda *_: 1 / 0)
    options = ("--max-edits", 1, "--linkage", "single", "--scheduler", client.scheduler.address)
    ended = cli("cluster", genes, *options)
    assert ended.status == 1
    assert "a task failed on the cluster: ZeroDivisionError" in ended.err
