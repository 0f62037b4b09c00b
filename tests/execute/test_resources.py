import os

import pytest

from kband import Config
from kband.base.allocation import given_cpus, given_memory
from kband.execute.resources import budget_of

MB = 1 << 20


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """A node of 64 CPUs, of which the affinity mask allows 48."""
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(48), raising=False)

    def with_files(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")
        return tmp_path

    return with_files


def test_the_affinity_mask_is_the_limit_where_there_is_no_other(machine):
    assert given_cpus({"SLURM_CPUS_PER_TASK": "", "NCPUS": "64"}, machine({})) == 48


def test_slurms_allocation_is_respected(machine):
    job = {"SLURM_CPUS_PER_TASK": "3", "SLURM_CPUS_ON_NODE": "6", "SLURM_MEM_PER_CPU": "100"}
    assert (given_cpus(job, machine({})), given_memory(job, machine({}))) == (3, 300 * MB)
    assert given_memory({"SLURM_MEM_PER_NODE": "200"}, machine({})) == 200 * MB
    assert given_memory({"SLURM_MEM_PER_NODE": "0"}, machine({})) > 200 * MB


def test_a_limit_on_any_cgroup_above_the_process_counts(machine):
    root = machine(
        {
            "proc/self/cgroup": "0::/slurm/job_7/step_0",
            "sys/fs/cgroup/slurm/job_7/step_0/memory.max": "max",
            "sys/fs/cgroup/slurm/job_7/step_0/cpu.max": "max 100000",
            "sys/fs/cgroup/slurm/job_7/memory.max": 300 * MB,
            "sys/fs/cgroup/slurm/cpu.max": "250000 100000",
        }
    )
    assert (given_cpus({}, root), given_memory({}, root)) == (3, 300 * MB)


def test_cgroups_of_version_1_count_too(machine):
    root = machine(
        {
            "proc/self/cgroup": "4:memory:/job\n2:cpu,cpuacct:/job/step\n1:pids:/other",
            "sys/fs/cgroup/memory/job/memory.limit_in_bytes": 250 * MB,
            "sys/fs/cgroup/memory/other/memory.limit_in_bytes": 100 * MB,
            "sys/fs/cgroup/cpu/job/step/cpu.cfs_quota_us": -1,
            "sys/fs/cgroup/cpu/job/step/cpu.cfs_period_us": 100000,
            "sys/fs/cgroup/cpu/job/cpu.cfs_quota_us": 500000,
            "sys/fs/cgroup/cpu/job/cpu.cfs_period_us": 100000,
        }
    )
    assert (given_cpus({}, root), given_memory({}, root)) == (5, 250 * MB)


def test_less_memory_means_smaller_buffers_and_then_fewer_threads(machine):
    roomy, tight = (budget_of(Config(threads=2, memory=memory)) for memory in ("8G", "200M"))
    assert tight.kernel_bytes < roomy.kernel_bytes and tight.group_bytes < roomy.group_bytes
    assert budget_of(Config(memory="200M")).threads == 1


@pytest.mark.parametrize("name", ["NCPUS", "PBS_NUM_PPN", "NSLOTS", "LSB_DJOB_NUMPROC"])
def test_each_queue_systems_allocation_limits_the_cpus(name, tmp_path, monkeypatch):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(64), raising=False)
    assert given_cpus({name: "3"}, tmp_path) == 3
