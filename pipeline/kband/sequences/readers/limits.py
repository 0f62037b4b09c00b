"""Limits on input. Each lies above real use, and bounds the time and memory a bad file costs."""

LONGEST_SEQUENCE = 300_000_000
LONGEST_HEADER = 1_000_000
LONGEST_ID = 10_000
LONGEST_LINE = 50_000_000
"""In any text but FASTA and FASTQ, where a line may hold the longest sequence."""
LARGEST_ALIGNMENT = 1_000_000_000
"""In bytes. A file of a multiple alignment is held whole."""

FREE_EXPANSION = 256 << 20
"""A compressed file may always unpack to this many bytes."""
HIGHEST_EXPANSION = 250
"""Beyond that, it may unpack to this many times its size."""

BATCH_BYTES = 4 << 20
BATCH_ROWS = 1 << 16

EXPANDS_TOO_FAR = (
    f"unpacks to over {HIGHEST_EXPANSION} times its size, which sequence files rarely do;"
    " if it is sound, give it as uncompressed FASTA or CSV, or through a pipe as such"
)


def expands_too_far(packed: int, unpacked: int) -> bool:
    """Whether data of these sizes looks like a file that unpacks without end."""
    return unpacked > max(FREE_EXPANSION, HIGHEST_EXPANSION * packed)


def start_bytes() -> int:
    """So much of a file shows whether it unpacks too far.

    As a power of two it divides a block of text, which is then read past a buffer of this size.
    """
    return 1 << ((FREE_EXPANSION // HIGHEST_EXPANSION).bit_length() - 1)
