"""What a job's thresholds prove about a passing pair, in the terms that the index can test.

There are two kinds of bound. Limits on edits bound the pair's edit distance, since that is at most
the edits of any alignment. Losses bound its score, by how far it falls short of the query's best.
"""

from dataclasses import dataclass, field

from kband._kernels import NEVER
from kband.config.alignment import AlignmentOptions
from kband.index.edits import EditLimit, cigar_limits, identity_limits
from kband.index.floors import letters_aligned, score_floor
from kband.scoring.scoring import Scoring
from kband.scoring.whole_numbers import whole_numbers
from kband.sequences.letters import LETTERS, PLAIN, canonical


@dataclass(frozen=True)
class Bounds:
    """The bounds of one job, on an input with certain letters. Scores are in whole units."""

    scoring: Scoring
    both_strands: bool
    floor: int
    limits: tuple[EditLimit, ...]
    inside: bool
    """Whether the limits are on the distance to a part of the target, rather than to all of it."""
    coverage: float
    """The share of the query that this distance is of, at least."""
    best: dict[str, int] = field(hash=False)
    """The most that each letter of a query can score: at least 0."""
    mismatch: int
    """The least that a plain letter loses against one that the index tells from it."""

    @property
    def free_query(self) -> bool:
        """Whether letters of the query may stay unaligned."""
        return _is_free(self.scoring, "query")

    def loss_per_word(self, word: int) -> int:
        """The least that the score loses for each disjoint word of plain letters that is spoilt.

        A gap of L letters costs at least o + L g, and an inserted or unaligned plain letter forgoes
        at least b. A mismatch or a deletion spoils one word. An insertion that spoils t > 1 words
        has at least (t - 2) word + 2 of their letters, so its loss for each word lies between that
        for t = 2 and its limit for large t. Letters that are unaligned, or in an end gap with a
        price of its own, spoil whole words, except for the `free_words` at the two ends.
        """
        whole = whole_numbers(self.scoring)
        o, g = whole.cheapest_inner_gap
        b = min((self.best[a] for a in PLAIN[self.scoring.alphabet] if a in self.best), default=0)
        whole_word = word * (b if self.free_query else b + whole.cheapest_gap_letter)
        return min(self.mismatch, o + g, o // 2 + g + b, whole_word)

    @property
    def free_words(self) -> int:
        """How many words may be spoilt at no loss."""
        return 2 if self.free_query or whole_numbers(self.scoring).end_gaps else 0

    @property
    def loss_per_missing_letter(self) -> int:
        """For each letter that the query has more than the target: it is inserted or unaligned."""
        g = whole_numbers(self.scoring).cheapest_gap_letter
        return min(self.best.values(), default=0) + (0 if self.free_query else g)

    @property
    def loss_per_surplus_letter(self) -> int:
        """For each letter that the target has more than the query."""
        g = whole_numbers(self.scoring).cheapest_gap_letter
        return 0 if _is_free(self.scoring, "target") else g


def bounds_for(
    scoring: Scoring, options: AlignmentOptions, letters: frozenset[str]
) -> Bounds | None:
    """The bounds of a job on an input of these letters, or None if none can rule out a pair."""
    present = letters_aligned(scoring, options, letters)
    scores = whole_numbers(scoring).substitutions
    best = {a: max(0, *(scores[a, b] for b in present)) for a in present}
    plain = [a for a in present if a in PLAIN[scoring.alphabet]]
    told_apart = plain if has_wildcards(scoring) else present
    mismatch = min((best[a] - scores[a, b] for a in plain for b in told_apart if a != b), default=0)

    inside = bool(scoring.ends)
    coverage = (options.least_coverage or 0) if _is_free(scoring, "query") else 1
    limits = cigar_limits(options) if coverage else []
    # These identities count the unaligned letters, and so bound the distance of the whole pair.
    counts_ends = options.identity == "with-ends" or (
        options.identity == "shorter" and not coverage
    )
    if inside and counts_ends and (whole_pair := identity_limits(options)):
        limits, inside, coverage = whole_pair, False, 1
    floor = score_floor(scoring, options)
    by_score = floor != NEVER or options.top is not None
    by_edits = bool(limits)
    if inside == bool(scoring.ends) and coverage:
        limits += _score_limits(scoring, present, inside=inside)
    both = options.strand == "both"
    bounds = Bounds(scoring, both, floor, tuple(limits), inside, coverage, best, mismatch)
    # Related proteins share so few words that they cannot be told from others by them.
    local_protein = scoring.alphabet == "protein" and bounds.free_query
    if by_edits or (by_score and not local_protein and bounds.loss_per_word(1) > 0):
        return bounds
    return None


def has_wildcards(scoring: Scoring) -> bool:
    """Whether an ambiguous letter may match a plain one."""
    plain = PLAIN[scoring.alphabet]
    letters = set(canonical(LETTERS, scoring.alphabet))
    return any(a != b and a in plain and b in letters for a, b in scoring.matching)


def why_every_pair(scoring: Scoring, options: AlignmentOptions) -> str:
    """For a job with filters but no bounds: the reason, and the option that would give it some."""
    if cigar_limits(options):
        return "an alignment with free ends may be of any length. Add --min-coverage"
    if options.most_distance is not None:
        return "a distance sets no limit on gaps. Add --max-edits or --min-identity"
    if options.least_identity:
        advice = "Use --identity columns, or add --max-edits"
        return f"identity {options.identity} sets no limit on gaps. {advice}"
    advice = (
        "--min-identity with --min-coverage" if _is_free(scoring, "query") else "--min-identity"
    )
    return f"no filter can rule out a pair by its score under this scoring. Add {advice}"


def _score_limits(scoring: Scoring, letters: str, *, inside: bool) -> list[EditLimit]:
    """A limit on edits from the least score wanted.

    Let no column score more than B, and no mismatch more than s. Against B for each letter of the
    query, a mismatch loses at least B - s and a gap letter at least g. In a global alignment,
    against B / 2 for each letter of either side, a gap letter loses at least B / 2 + g.
    """
    whole = whole_numbers(scoring)
    scores = {(a, b): whole.substitutions[a, b] for a in letters for b in letters}
    most = max([0, *scores.values()])
    unequal = max((s for pair, s in scores.items() if pair not in scoring.matching), default=0)
    g = whole.cheapest_gap_letter
    loss = min(most - unequal, g if inside else most / 2 + g)
    # With a smaller loss, the limit rules out nothing and is too large to be exact.
    if 1000 * loss <= most:
        return []
    query, target = (most / loss, 0) if inside else (most / 2 / loss, most / 2 / loss)
    return [EditLimit(query, target, score=-1 / loss)]


def _is_free(scoring: Scoring, side: str) -> bool:
    return any(end.startswith(side) for end in scoring.ends)
