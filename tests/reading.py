"""Random records to save in each format, and what the readers make of a source."""

import warnings

import pytest

from kband.base.errors import InputError
from kband.config.inputs import InputOptions
from kband.pairs.loading import collect_inputs

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1"]
LINE_ENDS = ["\n", "\r\n", "\r"]
ALPHABETS = ["ACGT", "acgu", "ACGTNRYacgtn", "ACDEFGHIKLMNPQRSTVWY"]


def random_records(random, shortest=3, id_letters="abcXYZ019_.|:é"):
    """From 2 to 20 pairs of a unique id and a sequence."""
    letters = random.choice(ALPHABETS)
    return [
        (
            "".join(random.choices(id_letters, k=random.randint(1, 8))).strip() + f"x{number}",
            "".join(random.choices(letters, k=random.choice([shortest, 10, 59, 60, 61, 200]))),
        )
        for number in range(random.randint(2, 20))
    ]


def as_fasta(records):
    return "".join(f">{name}\n{sequence}\n" for name, sequence in records)


def saved_somehow(random, lines):
    """The bytes of these lines in some encoding, with some line end, the last perhaps without."""
    end = random.choice(LINE_ENDS)
    return (end.join(lines) + random.choice([end, ""])).encode(random.choice(ENCODINGS))


def records_of(sequences):
    return list(zip(sequences.ids.to_pylist(), sequences.letters.to_pylist(), strict=True))


def read_noting(query, target=None, **options):
    """The inputs, and the notices given while reading them."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        inputs = collect_inputs(query, target, InputOptions(**options))
    return inputs, [str(warning.message) for warning in caught]


def read(query, target=None, **options):
    return read_noting(query, target, **options)[0]


def records(source, **options):
    return records_of(read(source, **options).queries)


def notices(query, target=None, **options):
    return "\n".join(read_noting(query, target, **options)[1])


def refusal(query, target=None, **options):
    with pytest.raises(InputError) as caught:
        read(query, target, **options)
    return str(caught.value)


def listed(path, queries, targets=None, **options):
    """The ids of the pairs that a list gives."""
    inputs = read(queries, targets, pairs=path, **options)
    query, target = inputs.pairing.indices(0, len(inputs.pairing))
    ids = inputs.queries.ids.take(query), inputs.targets.ids.take(target)
    return list(zip(*(side.to_pylist() for side in ids), strict=True))
