import pickle
from pathlib import Path

import pytest

from kband.base.urls import Url
from kband.config.paths import names_folder, path_of, seen_from


@pytest.mark.parametrize(
    ("given", "shown"),
    [
        ("s3://bucket/a//b?.fa", "s3://bucket/a//b?.fa"),
        ("simplecache::gs://bucket/a.fa", "simplecache::gs://bucket/a.fa"),
        ("abfs://container@account/a.fa", "abfs://container@account/a.fa"),
        ("sftp://me:p@ss@host:22/a.fa", "sftp://host:22/a.fa"),
        ("https://token@host/a.fa", "https://host/a.fa"),
        ("https://host/a.fa?sig=x//y&until=1", "https://host/a.fa"),
    ],
)
def test_a_url_is_kept_whole_and_shown_without_its_secrets(given, shown):
    url = pickle.loads(pickle.dumps(path_of(given)))
    assert (url.full, str(url), f"{url}") == (given, shown, shown)
    assert given == shown or given not in repr(url)


def test_paths_made_from_a_url_are_urls():
    url = path_of("s3://bucket/run.tsv/")
    assert names_folder(url) and not names_folder(url / "rows.tsv")
    assert (url / "a" / "b.fa").parent == Url.parse("s3://bucket/run.tsv/a")
    assert seen_from(url, Path("../a.fa")) == Url.parse("s3://bucket/a.fa")
    assert seen_from(url, Path("/data/a.fa")) == Path("/data/a.fa")
    assert seen_from(Path("/data"), url) == url


def test_local_names_stay_local():
    assert [path_of(name) for name in ("file:///a.fa", "s3:/a")] == [Path("/a.fa"), Path("s3:/a")]
