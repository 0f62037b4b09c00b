"""Runs the code blocks of docs/recipes.md as they are printed."""

import ast
import csv
import os
import re
import subprocess
import sys
import sysconfig
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from Bio import Phylo

import kband

PAGE = (Path(__file__).parents[2] / "docs" / "recipes.md").read_text("utf-8")
RECIPES = dict(section.split("\n", 1) for section in PAGE.split("\n## ")[1:])
PROTEIN = "MKWLDEQHRNYFCPSTAGIVKKEWMDLHQPRFNYGCTSAV"
INTERPRETERS = {"sh": ["bash", "-eo", "pipefail"], "python": [sys.executable]}


def check_tree(printed, folder, families):
    groups = [set(list(families)[first::2]) for first in (0, 1)]
    clusters = ast.literal_eval(printed)
    assert [
        {name for name in families if clusters[name] == clusters[g]} for g in ("g0", "g1")
    ] == groups
    tree = Phylo.read(folder / "genes.nwk", "newick")
    tree.root_at_midpoint()
    assert all(tree.is_monophyletic([tree.find_any(name) for name in family]) for family in groups)


def check_network(printed, folder, families):
    rows = kband.all_vs_all(families, distance="tn93", min_identity=0.9).to_pylist()
    close = [row for row in rows if row["distance"] <= 0.015]
    links = [line.split("\t") for line in printed.splitlines()[1:]]
    assert 0 < len(links) < len(rows)
    assert [(a, b, float(distance)) for a, b, distance in links] == [
        (row["query_id"], row["target_id"], row["distance"]) for row in close
    ]


def check_amplicons(printed, folder, families):
    heading, *lines = (line.split("\t") for line in printed.splitlines())
    assert heading == ["query_id", "target_id", "score", "identity"]
    rows = kband.all_vs_all(families, preset="vsearch").select(heading).to_pylist()
    close = [list(row.values()) for row in rows if row["identity"] >= 0.9]
    assert 0 < len(close) < len(rows)
    assert [[a, b, float(score), float(share)] for a, b, score, share in lines] == close


def check_nearest(printed, folder, families):
    heading, *rows = (line.split("\t") for line in printed.splitlines())
    assert heading == ["query_id", "target_id", "strand", "identity"]
    expected = [[f"read{i}", f"ref{i % 4}", "+" if i % 3 else "-"] for i in range(24)]
    assert [row[:3] for row in rows] == expected


def check_hits(printed, folder, families):
    ((query, target, bits, evalue),) = (line.split() for line in printed.splitlines())
    expected = kband.align(PROTEIN[5:], PROTEIN, mode="local", evalue=True, database_size=80)
    assert (query, target, float(bits)) == ("part", "whole", round(expected.bit_score, 1))
    assert float(evalue) == pytest.approx(expected.evalue, rel=0.005, abs=0)


def check_duckdb(printed, folder, families):
    identity = kband.to_matrix(folder / "genes", "identity").values
    np.fill_diagonal(identity, 0)
    rows = csv.DictReader((folder / "neighbours.csv").read_text().splitlines())
    assert {row["gene"]: float(row["identity"]) for row in rows} == dict(
        zip(families, identity.max(axis=1), strict=True)
    )


def check_bag(printed, folder, families):
    counts = Counter(
        100 * row["matches"] // (row["query_length"] + row["deletions"])
        for row in kband.all_vs_all(families).to_pylist()
    )
    assert printed.splitlines() == [f"{key} {count}" for key, count in sorted(counts.items())]


CHECKS = {
    "From an identity matrix to a tree": check_tree,
    "A network of close sequences": check_network,
    "Amplicon identities, as vsearch computes them": check_amplicons,
    "The nearest reference for each read": check_nearest,
    "Significant protein hits, as BLAST's table": check_hits,
    "Querying results with DuckDB": check_duckdb,
    "Going on with `kband.bag`": check_bag,
}


@pytest.mark.parametrize("title", RECIPES)
def test_a_recipe_does_what_it_says(title, fasta, families, mapping):
    folder = fasta("genes.fa", families).parent
    fasta("reads.fa", mapping[0])
    fasta("references.fa", mapping[1])
    fasta("queries.faa", {"part": PROTEIN[5:], "other": "PLQE" * 10})
    fasta("database.faa", {"reversed": PROTEIN[::-1], "whole": PROTEIN})
    environment = os.environ | {"PATH": f"{sysconfig.get_path('scripts')}:{os.environ['PATH']}"}
    printed = ""
    for language, code in re.findall(r"```(\w+)\n(.*?)```", RECIPES[title], re.DOTALL):
        # From a file: processes that Python spawns import a script again, but not the code of -c.
        (script := folder / f"recipe.{language}").write_text(code)
        command = [*INTERPRETERS[language], script]
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        printed += done.stdout
    CHECKS[title](printed, folder, families)
