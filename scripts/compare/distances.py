"""Check `--distance` against R's ape, EMBOSS's distmat, PHYLIP's dnadist and scikit-bio.

Each program gets the two gapped lines of kband's alignment. The status is 1 if any distance
differs by more than the digits that the program prints. Needs the `compare` extra, and Debian's
emboss, phylip and r-cran-ape.
"""

import sys
from collections.abc import Callable
from functools import partial

import skbio
from samples import DATA, Pair, as_fasta, output_of, protein_pairs, read

import kband

PAIRS = 30

APE = """
for (lines in strsplit(readLines("pairs"), " ")) {
  letters <- ape::as.DNAbin(do.call(rbind, strsplit(tolower(lines), "")))
  cat(sprintf("%.17g\\n", ape::dist.dna(letters, commandArgs(TRUE), pairwise.deletion = TRUE)))
}
"""


def ape(model: str, pairs: list[Pair]) -> list[float]:
    text = "".join(f"{a} {b}\n" for a, b in pairs)
    return list(map(float, output_of(f"Rscript script {model}", script=APE, pairs=text).split()))


def distmat(flags: str, pairs: list[Pair]) -> list[float]:
    """It prints substitutions per 100 sites."""
    texts = (output_of(f"distmat a {flags} -auto -stdout", a=as_fasta(pair)) for pair in pairs)
    return [float(text.splitlines()[-2].split()[1]) / 100 for text in texts]


def dnadist(pairs: list[Pair]) -> list[float]:
    """Its Jukes-Cantor model. Its Kimura model is another estimator, with a fixed ratio."""
    command = "sh -c 'phylip dnadist < keys > log && cat outfile'"
    files = (f"2 {len(a)}\nquery     {a}\ntarget    {b}\n" for a, b in pairs)
    return [float(output_of(command, infile=f, keys="D\nD\nY\n").split()[3]) for f in files]


def scikit_bio(function: Callable[..., float], pairs: list[Pair]) -> list[float]:
    return [function(skbio.DNA(a), skbio.DNA(b)) for a, b in pairs]


def lines_of(alignment: kband.Alignment, sites: str | None) -> Pair:
    """The gapped lines; with `sites`, only their columns of those letters."""
    lines = alignment.gapped_query, alignment.gapped_target
    columns = [c for c in zip(*lines, strict=True) if sites is None or set(c) <= set(sites)]
    return "".join(a for a, _ in columns), "".join(b for _, b in columns)


def main() -> None:
    genes = read(DATA / "rrna16s.fa")
    genes = list(zip(genes[:PAIRS], genes[-PAIRS:], strict=True))
    plain = [pair for pair in genes if set("".join(pair)) <= set("ACGT")]
    proteins = protein_pairs(PAIRS)
    metrics = skbio.sequence.distance
    # ape's TN93 takes its base frequencies from the other columns too, so it is only near.
    checks = [
        ("ape", partial(ape, "raw"), "p", genes, None, 1e-12),
        ("ape", partial(ape, "JC69"), "jc69", genes, None, 1e-12),
        ("ape", partial(ape, "K80"), "k2p", genes, None, 1e-12),
        ("ape, sites only", partial(ape, "TN93"), "tn93", genes, "ACGT", 1e-12),
        ("ape", partial(ape, "TN93"), "tn93", genes, None, 1e-3),
        ("scikit-bio", partial(scikit_bio, metrics.k2p), "k2p", genes, None, 1e-12),
        ("scikit-bio, sites only", partial(scikit_bio, metrics.tn93), "tn93", genes, "ACGT", 1e-12),
        ("dnadist", dnadist, "jc69", plain, None, 2e-6),
        ("distmat, sites only", partial(distmat, "-nucmethod 1"), "jc69", genes, "ACGT", 1e-4),
        ("distmat", partial(distmat, "-nucmethod 2"), "k2p", plain, None, 1e-4),
        ("distmat", partial(distmat, "-protmethod 2"), "kimura", proteins, None, 1e-4),
    ]
    failed = False
    for name, program, model, pairs, sites, allowed in checks:
        alignments = [kband.align(a, b, distance=model) for a, b in pairs]
        theirs = program([lines_of(alignment, sites) for alignment in alignments])
        worst = max(abs(a.distance - d) for a, d in zip(alignments, theirs, strict=True))
        failed |= not worst <= allowed
        print(f"{model} against {name}: {len(pairs)} pairs differ by at most {worst:.1e}")
    sys.exit(failed)


if __name__ == "__main__":
    main()
