"""The options that say where the sequences are, and which pairs to make of them."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from kband.base.errors import ConfigError
from kband.config.option import option


@dataclass(frozen=True, kw_only=True)
class InputOptions:
    """A path is a file, a folder, a glob, or `-` for standard input."""

    query: Path | None = option(None, "Input", "Sequences, or a table of pairs.", "QUERY")
    target: Path | None = option(
        None, "Input", "The sequences to align the queries with. Default: each other.", "TARGET"
    )
    paired: bool = option(False, "Input", "Align query i with target i only.")
    pairs: Path | None = option(
        None, "Input", "Align only these pairs: two ids a line, a table of hits, or PAF.", "LIST"
    )
    regions: Literal["0-based", "1-based", "none"] | None = option(
        None,
        "Input",
        "How starts count in a list of pairs; none aligns whole sequences.",
        "HOW",
    )
    skip_invalid: bool = option(False, "Input", "Skip blank and unusable records, and count them.")
    full_header: bool = option(
        False, "Input", "A FASTA or FASTQ id is the whole header, not its first word."
    )
    dots: Literal["gap", "stop"] | None = option(
        None, "Input", "What '.' is. Default: a stop in unaligned proteins, else a gap.", "WHAT"
    )

    id_column: str | None = option(None, "Tables", "The ids in a table of sequences.", "NAME")
    sequence_column: str | None = option(
        None, "Tables", "The sequences in a table of sequences.", "NAME"
    )
    query_column: str | None = option(None, "Tables", "The queries in a table of pairs.", "NAME")
    target_column: str | None = option(None, "Tables", "The targets in a table of pairs.", "NAME")
    query_id_column: str | None = option(
        None, "Tables", "The query ids in a table or list of pairs.", "NAME"
    )
    target_id_column: str | None = option(
        None, "Tables", "The target ids in a table or list of pairs.", "NAME"
    )
    count_column: str | None = option(
        None, "Tables", "The abundances in a table of sequences, for clustering.", "NAME"
    )
    header_row: Literal["yes", "no"] | None = option(
        None, "Tables", "Whether the first row of a table or list names its columns.", "WORD"
    )

    def check_inputs(self) -> None:
        """Refuse what is wrong whatever the files hold."""
        if self.paired and self.pairs is not None:
            raise ConfigError("give either paired or pairs, not both")
        if self.regions is not None and self.pairs is None:
            raise ConfigError("regions is about a list of pairs: give one with pairs")
        if [str(path) for path in (self.query, self.target, self.pairs)].count("-") > 1:
            raise ConfigError("standard input can be read only once: give - for one input alone")
