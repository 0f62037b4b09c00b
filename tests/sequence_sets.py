"""Random relatives of a sequence."""


def mutated(rng, letters, rate, alphabet="ACGT"):
    edits = (lambda c: "", lambda c: rng.choice(alphabet), lambda c: c + rng.choice(alphabet))
    return "".join(rng.choice(edits)(c) if rng.random() < rate else c for c in letters)
