"""Runs in S3, as moto imitates it on loopback."""

import logging
import random
import sys
import threading
import time
from pathlib import Path
from urllib.parse import parse_qs

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from fsspec.registry import _registry
from moto.moto_server.werkzeug_app import create_backend_app
from s3fs import S3FileSystem
from werkzeug.serving import make_server

import kband
from kband.base import object_store
from kband.base.urls import Url
from kband.runs import input_cache

SECRET = "a-secret-that-no-file-may-hold"


class Store:
    """A server that records each request, and fails those for which `fault` gives an error."""

    def __init__(self):
        self.requests = []
        self.fault = lambda method, path: None
        self._moto = create_backend_app("s3")

    def __call__(self, environ, respond):
        method, path = environ["REQUEST_METHOD"], environ["PATH_INFO"]
        if prefix := parse_qs(environ["QUERY_STRING"]).get("prefix"):
            method, path = "LIST", f"{path}/{prefix[0]}"
        self.requests.append((method, path, environ.get("HTTP_RANGE")))
        if not (fault := self.fault(method, path)):
            return self._moto(environ, respond)
        status, code = fault
        environ["wsgi.input"].read(int(environ.get("CONTENT_LENGTH") or 0))
        respond(f"{status} {code}", [("Content-Type", "application/xml")])
        body = f"<Error><Code>{code}</Code><Message>{code}</Message></Error>"
        return [] if method == "HEAD" else [body.encode()]


@pytest.fixture(scope="module")
def server():
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    store = Store()
    served = make_server("127.0.0.1", 0, store, threaded=True)
    threading.Thread(target=served.serve_forever, daemon=True).start()
    settings = {
        "AWS_ENDPOINT_URL": f"http://127.0.0.1:{served.port}",
        "AWS_ACCESS_KEY_ID": "test",
        "AWS_SECRET_ACCESS_KEY": SECRET,
        "AWS_DEFAULT_REGION": "us-east-1",
        "AWS_EC2_METADATA_DISABLED": "true",
        "AWS_MAX_ATTEMPTS": "1",
        "NO_PROXY": "127.0.0.1",
        "no_proxy": "127.0.0.1",
    }
    with pytest.MonkeyPatch.context() as patch:
        for name, value in settings.items():
            patch.setenv(name, value)
        # The libraries' own retries are off, so that kband's are what is tested.
        patch.setattr(S3FileSystem, "retries", 1)
        patch.setattr(object_store, "_FIRST_PAUSE", 0.001)
        store.files = S3FileSystem(use_listings_cache=False)
        store.files.mkdir("bucket")
        yield store
    S3FileSystem.clear_instance_cache()
    served.shutdown()


@pytest.fixture
def store(server, tmp_path, monkeypatch):
    """Its `url` is a new folder. No URL may be taken for a local path."""
    server.url = f"s3://bucket/{tmp_path.name}"
    server.fault = lambda method, path: None
    monkeypatch.chdir(tmp_path)
    yield server
    assert not list(tmp_path.glob("s3*"))


def rows(table):
    return table.drop_columns("method")


def test_every_command_takes_a_run_in_a_store(cli, store, genes, fasta, digest):
    out, more = f"{store.url}/out", fasta("more.fa", {"new": "ACGTACGTTTGACA"})
    store.files.put(str(genes), f"{store.url}/genes.fa")
    assert cli("plan", "--query", f"{store.url}/genes.fa", "-o", out, "--parts", 3).status == 0
    assert cli("run", out, "--shard", "0/2").status == 0
    assert cli("status", out).status == 1
    assert cli("align", f"{store.url}/genes.fa", "-o", out, "--parts", 3).status == 0
    assert cli("align", genes, "-o", "local").status == 0
    assert digest(out) == digest("local")
    assert cli("run", f"{out}/config.toml", "-o", "again").status == 0
    assert digest("again") == digest("local")

    assert cli("add", out, more).status == cli("add", "local", more).status == 0
    assert cli("export", out, "-o", f"{store.url}/rows.paf").status == 0
    expected = cli("export", "local", "--format", "paf").out
    assert store.files.read_text(f"{store.url}/rows.paf") == expected
    assert cli("show", out, "s1", "new").out == cli("show", "local", "s1", "new").out
    assert kband.open_run(out).dataset().count_rows() == 78
    assert SECRET.encode() not in b"".join(store.files.cat(store.files.find(out)).values())

    assert "is an input" in cli("export", out, "-o", f"{store.url}/genes.fa", "--overwrite").err
    assert cli("align", more, more, "-o", out, "--overwrite").status == 0
    assert len(store.files.ls(f"{out}/alignments")) == 1 and not store.files.exists(f"{out}/added")


def test_inputs_may_be_a_folder_a_glob_a_table_or_a_list(store, genes, tmp_path):
    records = [">" + record for record in genes.read_text().split(">")[1:]]
    for name, some in (("2.fa", records[:5]), ("10.fa", records[5:]), (".hidden.fa", records)):
        store.files.pipe(f"{store.url}/in/{name}", "".join(some).encode())
    expected = rows(kband.all_vs_all(genes))
    for source in (f"{store.url}/in", f"{store.url}/in/*.fa"):
        assert rows(kband.all_vs_all(source)) == expected
    pq.write_table(pa.table({"sequence": ["ACGT", "ACGA", "AC"]}), tmp_path / "in.parquet")
    store.files.put("in.parquet", f"{store.url}/in.parquet")
    store.files.pipe(f"{store.url}/pairs.txt", b"0 2\n")
    job = {"query": f"{store.url}/in.parquet", "pairs": f"{store.url}/pairs.txt", "quiet": True}
    table = kband.run(**job, output=f"{store.url}/out").table()
    assert table["target_index"].to_pylist() == [2]


def test_one_file_is_written_and_its_run_removed(cli, store, genes):
    assert cli("align", genes, "-o", f"{store.url}/rows.parquet").status == 0
    assert store.files.find(store.url) == [f"{store.url[5:]}/rows.parquet"]


def test_a_folder_that_holds_something_else_is_not_touched(cli, store, genes):
    store.files.pipe(f"{store.url}/thesis.txt", b"mine")
    assert "not a kband run" in cli("align", genes, "-o", store.url, "--overwrite").err
    assert len(store.files.find(store.url)) == 1


def test_a_part_costs_four_requests_and_no_listing(cli, store, genes):
    def count(parts):
        url = f"{store.url}/{parts}"
        kband.run(query=genes, output=url, parts=parts, shard="40/41", quiet=True)
        store.requests.clear()
        kband.run(url, quiet=True)
        methods = [method for method, *_ in store.requests]
        return len(kband.open_run(url).manifest.plan), methods

    (few, first), (many, second) = count(2), count(8)
    assert first.count("LIST") == second.count("LIST")
    assert len(second) - len(first) == 4 * (many - few)


def test_a_worker_fetches_only_what_its_parts_need(store, fasta, monkeypatch):
    chance = random.Random(0)
    reads = fasta("reads.fa", {i: "".join(chance.choices("ACGT", k=64)) for i in range(64)})
    monkeypatch.setattr(input_cache, "CHUNK_BYTES", 512)
    job = {"query": reads, "target": reads, "paired": True, "output": store.url, "parts": 8}
    store.requests.clear()
    run = kband.run(**job, shard="3/8", quiet=True)
    fetched = [span for _, path, span in store.requests if path.endswith("query.letters") and span]
    assert fetched == ["bytes=1536-2047"]

    held = []
    for partition in run.manifest.plan:
        run.stored.of_partition(0, partition, cache_bytes=4000)
        held.append(run.stored._cached().cache.fetched_bytes)
    assert 0 < max(held) <= 4000


@pytest.mark.parametrize(
    "fault", [(503, "SlowDown"), (500, "InternalError"), (400, "RequestTimeout")]
)
def test_passing_failures_are_retried(store, genes, fault):
    chance = random.Random(0)
    store.fault = lambda method, path: fault if chance.random() < 0.2 else None
    with pytest.warns(kband.KbandWarning, match="will be asked again"):
        table = kband.run(query=genes, output=store.url, parts=2, threads=1, quiet=True).table()
    assert rows(table) == rows(kband.all_vs_all(genes))


@pytest.mark.parametrize("lost", ["alignments", "receipts"])
def test_an_interrupted_upload_is_no_part(cli, store, genes, monkeypatch, lost):
    monkeypatch.setattr(object_store, "_PATIENCE", 0.05)
    outage = (503, "ServiceUnavailable")
    store.fault = lambda method, path: method == "PUT" and f"{lost}/part-00001" in path and outage
    ended = cli("align", genes, "-o", store.url, "--parts", 3)
    assert ended.status == 1 and "the store failed for" in ended.err
    assert 1 in kband.open_run(store.url).status().missing
    store.fault = lambda method, path: None
    assert rows(kband.run(store.url).table()) == rows(kband.all_vs_all(genes))


def test_a_changed_part_is_refused_and_then_made_again(store, genes):
    run = kband.run(query=genes, output=store.url, quiet=True)
    part = str(run.ledger.part(0))
    store.files.pipe(part, store.files.cat(part)[::-1])
    with pytest.raises(kband.RunError, match="checksum"):
        run.table()
    assert rows(kband.run(store.url).table()) == rows(kband.all_vs_all(genes))


def test_what_cannot_work_is_said_in_one_line(cli, store, genes, monkeypatch):
    def error(*words):
        ended = cli(*words)
        assert ended.status == 2 and len(ended.err.splitlines()) == 1
        return ended.err

    assert "bucket does not exist" in error("align", genes, "-o", "s3://absent/out")
    assert store.files.ls("") == ["bucket"]
    assert "no such file" in error("align", f"{store.url}/absent.fa")
    assert "is not a run folder" in error("status", store.url)
    assert "knows no protocol s4" in error("align", "s4://bucket/genes.fa")
    store.fault = lambda method, path: (403, "AccessDenied")
    assert "refused" in error("align", genes, "-o", store.url)
    monkeypatch.delitem(_registry, "s3")
    monkeypatch.setitem(sys.modules, "s3fs", None)
    assert "extra `s3`" in error("align", genes, "-o", store.url)


def test_a_signed_url_is_read_and_its_signature_is_not_recorded(cli, store, genes):
    store.files.put(str(genes), f"{store.url}/genes.fa")
    signed = store.files.sign(f"{store.url}/genes.fa")
    ended = cli("align", signed, "-o", "out")
    assert ended.status == 0 and len(kband.open_run("out").table()) == 66
    missing = cli("align", signed.replace("genes", "absent"))
    assert missing.status == 2 and "absent.fa" in missing.err
    records = [Path("out", name).read_text() for name in ("config.toml", "manifest.json")]
    assert "Signature" in signed and "Signature" not in "".join([*records, ended.err, missing.err])


def test_any_fsspec_file_system_will_do(genes, tmp_path):
    run = kband.run(query=genes, output=f"memory://{tmp_path.name}/out", parts=2, quiet=True)
    assert rows(run.table()) == rows(kband.all_vs_all(genes))


def test_threads_that_start_together_download_an_index_once(genes, tmp_path, monkeypatch):
    fetched, download = [], Url.download

    def slowly(url, file):
        if url.parent.name == "index":
            fetched.append(url)
            time.sleep(0.3)
        download(url, file)

    monkeypatch.setattr(Url, "download", slowly)
    kband.run(query=genes, output=f"memory://{tmp_path.name}/out", parts=4, threads=4, quiet=True)
    assert len(fetched) == 1
