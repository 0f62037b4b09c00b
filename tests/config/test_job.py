import pickle
from dataclasses import fields
from pathlib import Path

import numpy as np
import pytest

from kband import Config, ConfigError, InputError


def test_text_is_read_as_the_declared_type():
    config = Config(query="a.fa", mismatch="-4", top="3", mode="LOCAL", method="four_russians")
    assert (config.query, config.mismatch, config.top) == (Path("a.fa"), -4.0, 3)
    assert (config.mode, config.method) == ("local", "four-russians")


def test_numpy_numbers_and_lists_are_taken():
    config = Config(gap_open=np.float32(0.5), top=np.int64(2), free_ends=["query-end"])
    assert (config.gap_open, config.top, config.free_ends) == (0.5, 2, ("query-end",))


def test_a_config_survives_pickling():
    config = Config(query="a.fa", min_identity="97%", cluster={"jobs": 2})
    assert pickle.loads(pickle.dumps(config)) == config


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"gap_opne": 1}, "unknown option 'gap_opne'; did you mean 'gap_open'"),
        ({"mode": "locl"}, "global, local, fitting or overlap, not 'locl'; did you mean 'local'"),
        ({"mode": "semiglobal"}, "did you mean 'fitting' or 'overlap'"),
        ({"mode": "Semi-Global"}, "did you mean 'fitting' or 'overlap'"),
        ({"mode": "glocal"}, "did you mean 'fitting' or 'overlap'"),
        ({"top": 1.5}, "top must be a whole number"),
        ({"top": True}, "top must be a whole number"),
        ({"match": "two"}, "match must be a number"),
        ({"paired": "no"}, "paired must be true or false"),
        ({"query": ""}, "query must be a path"),
        ({"paired": True, "pairs": "x"}, "either paired or pairs"),
        ({"query": "-", "pairs": "-"}, "standard input can be read only once"),
        ({"threads": 0}, "threads must be from 1"),
        ({"parts": 0}, "parts must be from 1"),
        ({"memory": "lots"}, "such as 500MB"),
        ({"memory": 500}, "with its unit"),
        ({"wait": "nan"}, "wait must be more than 0"),
        ({"shard": "4/4"}, "from 0 to N - 1"),
        ({"shard": "0/4", "overwrite": True}, "a shard cannot overwrite"),
        ({"tls_key": "key.pem"}, "both tls_ca and tls_cert"),
        ({"cluster": {"core": 2}}, "did you mean 'cores'"),
        ({"cluster": {"walltime": "2h"}}, "HH:MM:SS"),
        ({"cluster": {"memory": "4000"}}, "cluster.memory .* with its unit"),
        ({"cluster": "slurm"}, "cluster must be a table"),
    ],
)
def test_a_wrong_option_is_named(options, message):
    with pytest.raises(ConfigError, match=message):
        Config(**options)


@pytest.mark.parametrize("given", ["1.5G", "1.5gb", "1.5 GiB", "1536M", 1536 << 20])
def test_memory_is_in_powers_of_1024(given):
    assert Config(memory=given).memory_bytes == 1536 << 20


@pytest.mark.parametrize(
    ("options", "folder"),
    [
        ({"output": "out"}, True),
        ({"output": "run.v2", "format": "arrow"}, True),
        ({"output": "out.parquet"}, False),
        ({"output": "out.tsv.gz"}, False),
        ({"output": "out", "format": "paf"}, False),
        ({"output": "out.2026"}, True),
        ({"output": "x.kband"}, True),
        ({"output": "out.bam/"}, True),
        ({"output": "out.tsv/"}, True),
        ({"output": "out.json", "format": "parquet"}, False),
        ({"output": "-"}, False),
        ({"output": "/dev/stdout"}, False),
        ({}, False),
    ],
)
def test_the_output_says_whether_it_is_a_run_folder(options, folder, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert Config(**options).writes_folder == folder


def test_paths_in_a_file_are_relative_to_it_and_keywords_override_it(tmp_path):
    (tmp_path / "scores.txt").touch()
    path = tmp_path / "job.toml"
    path.write_text('query = "a.fa"\ntarget = "-"\nmatrix = "scores.txt"\ngap-open = 5\ntop = 1')
    config = Config.from_file(path, top=2, output="out")
    assert (config.query, config.target) == (tmp_path / "a.fa", Path("-"))
    assert config.matrix == str(tmp_path / "scores.txt")
    assert (config.gap_open, config.top, config.output) == (5, 2, Path("out"))


def test_the_ending_of_another_output_overrides_the_files_format(tmp_path):
    path = tmp_path / "job.toml"
    path.write_text('format = "arrow"')
    assert Config.from_file(path, output="rows.tsv").format is None
    assert Config.from_file(path, output="elsewhere").format == "arrow"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.filterwarnings("ignore:.*Windows-1252")
def test_a_config_is_read_however_it_was_saved(tmp_path, encoding, newline):
    path = tmp_path / "job.toml"
    path.write_bytes(f'# Gène{newline}query = "é.fa"{newline}top\u00a0= 3'.encode(encoding))
    assert Config.from_file(path) == Config(query=tmp_path / "é.fa", top=3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("querry = 'a.fa'", "did you mean 'query'"),
        ("[scoring]\nmatch = 1", r"no table \[scoring\]"),
        ("top = 1\nmode = local", "line 2.*quotes"),
        ('query = "C:\\Users\\a.fa"', "single quotes"),
        ("query = \u201ca.fa\u201d", "straight quotes"),
        ("gap_open = 1\ngap-open = 2", "given twice"),
        ("top = " + "[" * 5000, "too deeply nested"),
    ],
)
def test_a_faulty_file_is_named_with_the_cause(tmp_path, text, message):
    path = tmp_path / "job.toml"
    path.write_text(text)
    with pytest.raises(ConfigError, match=f"job.toml: .*{message}"):
        Config.from_file(path)


def test_a_missing_file_is_bad_input(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        Config.from_file(tmp_path / "job.toml")


def test_every_option_is_in_the_manual():
    manual = (Path(__file__).parents[2] / "docs" / "options.md").read_text()
    assert [field.name for field in fields(Config) if f"`{field.name}`" not in manual] == []


def test_a_trailing_slash_stays_with_its_own_path(tmp_path):
    path = tmp_path / "job.toml"
    path.write_text('output = "out.bam/"')
    config = pickle.loads(pickle.dumps(Config.from_file(path)))
    assert config.writes_folder and config.output == tmp_path / "out.bam"
    assert not Config(output=config.output / "rows.tsv").writes_folder


def test_a_path_takes_no_detour_unless_that_follows_a_link(tmp_path):
    (configs := tmp_path / "project" / "configs").mkdir(parents=True)
    (configs / "job.toml").write_text('output = "../out"')
    (link := tmp_path / "link").symlink_to(configs)
    assert Config.from_file(configs / "job.toml").output == configs.parent / "out"
    assert Config.from_file(link / "job.toml").output.resolve() == configs.parent / "out"
