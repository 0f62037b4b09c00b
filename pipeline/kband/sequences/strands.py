"""The other strand of nucleotides."""

_LETTERS, _PARTNERS = "ACGTURYKMBVDH", "TGCAAYRMKVBHD"
_COMPLEMENT = str.maketrans(_LETTERS + _LETTERS.lower(), _PARTNERS + _PARTNERS.lower())


def reverse_complement(letters: str) -> str:
    """The minus strand, in the same case. S, W, N and unknown letters stay as they are."""
    return letters.translate(_COMPLEMENT)[::-1]
