import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import dask.config
import psutil
import pytest

from kband.config.cluster import ClusterOptions
from kband.execute import queue_commands, queue_jobs
from kband.execute.jobqueue import cluster_arguments, cluster_class

LOOPBACK = "lo0" if sys.platform == "darwin" else "lo"

# A queue that starts each job at once on this machine, with its process id as the job id.
SBATCH = """#!/bin/sh
cd "$(dirname "$0")"
cp "$1" job.$$.sh
sh -c "$(sed '$s/^/exec /' "$1")" >job.$$.log 2>&1 &
echo $! | tee -a jobs
"""
SCANCEL = '#!/bin/sh\nkill "$1"\necho "$1" >>"$(dirname "$0")/cancelled"\n'
DOWN = "#!/bin/sh\necho 'the controller does not answer' >&2\nexit 1\n"
# A queue that accepts each job as number 7, and never runs it.
ACCEPT = '#!/bin/sh\necho 7 | tee -a "$(dirname "$0")/accepted"\n'


def install(path, script):
    path.write_text(script)
    path.chmod(0o755)


def add_to(config, line):
    config.write_text(config.read_text() + line + "\n")


@pytest.fixture
def queue(tmp_path, monkeypatch):
    (folder := tmp_path / "queue").mkdir()
    for name, script in (("sbatch", SBATCH), ("scancel", SCANCEL), ("squeue", DOWN), ("jobs", "")):
        install(folder / name, script)
    for pause in ("_LIST_EVERY", "_RETRY_AFTER"):
        monkeypatch.setattr(queue_jobs, pause, 0)
    monkeypatch.setattr("kband.execute.workers._INTERVAL", 0.2)
    monkeypatch.setenv("PATH", f"{folder}{os.pathsep}{os.environ['PATH']}")
    yield folder
    for job in (folder / "jobs").read_text().split():
        with suppress(psutil.Error):
            if str(tmp_path) in " ".join((process := psutil.Process(int(job))).cmdline()):
                process.kill()


@pytest.fixture
def config(workload, tmp_path):
    path = tmp_path / "job.toml"
    path.write_text(
        f'query = "{workload.path}"\noutput = "out"\nparts = 6\nwait = 40\n'
        f'[cluster]\njobs = 1\ncores = 2\ninterface = "{LOOPBACK}"\njobqueue.nanny = false\n'
    )
    return path


def test_jobs_are_started_with_tls_and_cancelled_at_the_end(cli, queue, config, workload, tmp_path):
    ended = cli("run", config)
    assert ended.status == 0, ended.err
    assert workload.is_in(tmp_path / "out")
    [script] = queue.glob("job.*.sh")
    assert "tls://127.0.0.1" in script.read_text()
    assert (queue / "cancelled").read_text() == (queue / "jobs").read_text()
    assert not [path for path in (tmp_path / "out").rglob("*") if "key" in path.name]


def test_a_clustering_runs_on_queue_jobs(cli, queue, config, workload, tmp_path):
    config.write_text(config.read_text().replace('"out"\nparts = 6', '"c.tsv"'))
    add_to(config, '[clustering]\nmin_identity = "85%"')
    ended = cli("run", config)
    assert ended.status == 0, ended.err
    here = cli("cluster", workload.path, "--min-identity", "85%")
    assert (tmp_path / "c.tsv").read_text() == here.out
    assert (queue / "cancelled").read_text() == (queue / "jobs").read_text() != ""
    assert not (tmp_path / "c.tsv.clustering").exists()


@pytest.mark.parametrize("status", [0, 255])
@pytest.mark.parametrize(
    ("system", "submit"), [("slurm", "sbatch"), ("pbs", "qsub"), ("sge", "qsub"), ("lsf", "bsub")]
)
def test_a_refused_job_ends_the_run_with_the_queues_reason(
    cli, queue, config, system, submit, status
):
    install(queue / submit, f"#!/bin/sh\necho 'No such queue' >&2\nexit {status}\n")
    add_to(config, f'system = "{system}"')
    ended = cli("run", config)
    assert ended.status == 1 and f"{submit} refused a job: No such queue" in ended.err


def test_a_job_whose_script_fails_is_tried_three_times_and_its_log_is_quoted(cli, queue, config):
    logs = config.parent / "out" / "worker-logs"
    install(queue / "sbatch", ACCEPT + f'sh "$1" 2>{logs}/kband-7.err\nexit 0\n')
    install(queue / "scancel", "#!/bin/sh\n")
    add_to(config, 'prologue = ["echo no such module >&2", "exit 9"]')
    ended = cli("run", config)
    assert ended.status == 1 and (queue / "accepted").read_text().split() == ["7"] * 3
    assert "warning: job 7 ended before its worker connected, with exit status 9" in ended.err
    assert "error: no worker started in 3 tries" in ended.err and "no such module" in ended.err


@pytest.mark.parametrize(
    ("listing", "words"), [("7 NODE_FAIL NodeDown", "7 NODE_FAIL NodeDown"), ("", "no longer")]
)
def test_a_job_that_never_ran_is_reported_in_the_queues_words(cli, queue, config, listing, words):
    install(queue / "sbatch", ACCEPT)
    install(queue / "scancel", "#!/bin/sh\n")
    install(queue / "squeue", f"#!/bin/sh\necho '{listing}'\n")
    ended = cli("run", config)
    assert ended.status == 1 and words in ended.err.partition("error:")[2]


@pytest.mark.parametrize("squeue", ["#!/bin/sh\necho 7 PENDING Priority\n", DOWN])
def test_a_waiting_job_is_left_alone_even_if_the_queue_is_down(cli, queue, config, squeue):
    install(queue / "sbatch", ACCEPT)
    install(queue / "scancel", "#!/bin/sh\n")
    install(queue / "squeue", squeue)
    ended = cli("run", config, "--wait", 0.3)
    assert "error: no workers for" in ended.err and (queue / "accepted").read_text() == "7\n"


def test_the_run_goes_on_with_the_job_that_replaces_a_failed_one(cli, queue, config, workload):
    add_to(config, f'prologue = ["[ -e {queue}/once ] || {{ touch {queue}/once; exit 1; }}"]')
    install(queue / "sbatch", SBATCH.replace("'$s/^/exec /'", "'/dask_worker/s/^/exec /'"))
    ended = cli("run", config)
    assert ended.status == 0 and "ended before its worker connected" in ended.err
    assert workload.is_in(config.parent / "out")


@pytest.mark.parametrize(
    ("system", "program", "waiting", "ended"),
    [
        ("pbs", "qstat", "1.head me C kband -- 1 4 4gb 04:00 Q --", "2.head me q kband 04:00 C --"),
        ("sge", "qstat", " 1 0.5 kband me qw 01/02/2025 1", " 2 0.5 kband me Eqw 01/02/2025 1"),
        ("lsf", "bjobs", "1 me PEND long head - kband", "2 me EXIT long head node kband"),
    ],
)
def test_each_systems_listing_tells_ended_jobs_apart(queue, system, program, waiting, ended):
    install(queue / program, f"#!/bin/sh\necho 'JOBID USER'\necho '{waiting}'\necho '{ended}'\n")
    jobs = queue_commands.listed_jobs(system)
    assert {id: job.ended for id, job in jobs.items()} == {"1": False, "2": True}


def test_a_sites_settings_are_added_to_and_not_replaced(tmp_path):
    cluster_class("slurm")
    site = {
        "jobqueue.slurm.scheduler-options": {"port": 8790, "contact-address": "tls://head:8790"},
        "jobqueue.slurm.worker-extra-args": ["--worker-port", "9000:9100"],
        "jobqueue.slurm.job-extra-directives": ["--constraint=ib"],
        "jobqueue.slurm.job-script-prologue": ["module load site"],
    }
    with dask.config.set(site):
        options = ClusterOptions(directives=("--qos=low",), prologue=("module load mine",))
        arguments = cluster_arguments(options, tmp_path)
    assert arguments["scheduler_options"] == {
        "port": 8790,
        "contact_address": "tls://head:8790",
        "dashboard": False,
        "dashboard_address": "127.0.0.1:0",
    }
    assert {"9000:9100", "--lifetime"} <= set(arguments["worker_extra_args"])
    assert arguments["job_extra_directives"] == ["--constraint=ib", "--qos=low"]
    assert arguments["job_script_prologue"] == ["module load site", "module load mine"]


def test_no_key_is_written_where_a_folder_cannot_be_private(cli, queue, config, monkeypatch):
    mkdir = Path.mkdir

    def mkdir_open_to_all(path, *args, **options):
        mkdir(path, *args, **options)
        if config.parent / "out" in path.parents:
            path.chmod(0o777)

    monkeypatch.setattr(Path, "mkdir", mkdir_open_to_all)
    ended = cli("run", config)
    assert ended.status == 2 and "shared_temp_directory" in ended.err
    assert not (queue / "jobs").read_text()
    install(queue / "sbatch", f'#!/bin/sh\ncp "$1" {queue}/script\nexit 1\n')
    add_to(config, f'jobqueue.shared_temp_directory = "{queue}"')
    cli("run", config)
    assert f"--tls-key {queue}/.kband-" in (queue / "script").read_text()


def test_a_shard_starts_no_cluster(cli, queue, config, workload, tmp_path):
    assert cli("run", config, "--shard", "0/1").status == 0
    assert workload.is_in(tmp_path / "out") and not (queue / "jobs").read_text()


def test_a_path_that_a_job_script_would_misread_is_refused(cli, queue, config, tmp_path):
    ended = cli("run", config, "-o", tmp_path / "my run")
    assert ended.status == 2 and "unquoted" in ended.err


@pytest.mark.parametrize(
    ("system", "directives"),
    [
        ("slurm", ["-p long", "-A lab", "--cpus-per-task=8", "--mem=2G", "-t 26:30:00"]),
        ("pbs", ["-q long", "-A lab", "ncpus=8", "mem=2048MB", "walltime=26:30:00"]),
        ("sge", ["-q long", "-P lab", "h_rt=26:30:00"]),
        ("lsf", ["-q long", '-P "lab"', "-n 8", "-W 26:30\n"]),
    ],
)
def test_each_systems_job_script_asks_for_what_the_table_says(system, directives, tmp_path):
    options = ClusterOptions(
        system=system,
        cores=8,
        memory="2GB",
        walltime="1-02:30:00",
        queue="long",
        account="lab",
        prologue=("module load python",),
        jobqueue={"use_stdin": True, "lsf_units": "mb"} if system == "lsf" else {},
    )
    arguments = cluster_arguments(options, tmp_path)
    assert arguments.pop("scheduler_options")["dashboard_address"] == "127.0.0.1:0"
    del arguments["silence_logs"]
    script = cluster_class(system).job_cls("tls://127.0.0.1:1", "name", **arguments).job_script()
    for expected in [*directives, "module load python", "--nthreads 8", "--lifetime 94800s"]:
        assert expected in script
    assert subprocess.run(["sh", "-n"], input=script, text=True).returncode == 0


def test_ctrl_c_keeps_its_meaning_once_jobqueue_is_imported(monkeypatch):
    for name in [name for name in sys.modules if name.startswith("dask_jobqueue")]:
        monkeypatch.delitem(sys.modules, name)
    handler = signal.getsignal(signal.SIGINT)
    cluster_class("slurm")
    assert signal.getsignal(signal.SIGINT) is handler
