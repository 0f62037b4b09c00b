import pytest

import kband

CHAIN = {"a": "AAAAAA", "b": "AAAAAC", "c": "AAAACC"}


def clusters(table):
    return table["cluster"].to_pylist()


@pytest.mark.parametrize(
    "settings",
    [
        'max_edits = 1\n[clustering]\nlinkage = "single"',
        '[clustering]\nlinkage = "single"\nmax-edits = 1',
    ],
)
def test_a_config_has_a_clustering_table(cli, fasta, save, tmp_path, settings):
    fasta("chain.fa", CHAIN)
    config = save(
        f'query = "chain.fa"\noutput = "c.csv"\n{settings}\ncentroids = "c.fa"', "job.toml"
    )
    for command in ("run", "cluster"):
        assert cli(command, config).status == 0
        assert (tmp_path / "c.csv").read_text().endswith("2,c,0,a,3,\n")
        assert (tmp_path / "c.fa").read_text() == ">a\nAAAAAA\n"
        (tmp_path / "c.csv").unlink()
    assert clusters(kband.cluster(config, linkage="centroid")) == [0, 0, 1]
    assert clusters(kband.cluster(kband.Config.from_file(config), max_edits=0)) == [0, 1, 2]
    with pytest.raises(kband.ConfigError, match="makes clusters, not a run folder"):
        kband.run(config, output=tmp_path / "out")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "needs a threshold"),
        ({"max_evalue": 1, "mode": "local", "linkage": "average"}, "an E-value is none"),
        ({"max_edits": 1, "top": 1}, "top is an option of aligning"),
        ({"max_edits": 1, "linkge": "single"}, "did you mean 'linkage'"),
        ({"max_edits": 1, "order": "size"}, "order must be abundance, length or input"),
    ],
)
def test_wrong_options_are_refused(options, message):
    with pytest.raises(kband.ConfigError, match=message):
        kband.cluster(CHAIN, **options)


def test_a_table_of_pairs_is_refused(save):
    with pytest.raises(kband.InputError, match="table of pairs"):
        kband.cluster(save("query,target\nACGT,ACGA\n", "pairs.csv"), max_edits=1)


def test_a_mode_that_depends_on_the_input_order_warns():
    with pytest.warns(kband.KbandWarning, match="the query is whichever sequence is earlier"):
        kband.cluster(CHAIN, mode="fitting", max_edits=1)
