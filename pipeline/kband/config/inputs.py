"""The options that say where the sequences are, and which pairs to make of them."""

from dataclasses import dataclass
from pathlib import Path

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
        None, "Input", "Align only these pairs: a query id and a target id a line.", "LIST"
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

    def check_inputs(self) -> None:
        """Refuse what is wrong whatever the files hold."""
        if self.paired and self.pairs is not None:
            raise ConfigError("give either paired or pairs, not both")
        if [str(path) for path in (self.query, self.target, self.pairs)].count("-") > 1:
            raise ConfigError("standard input can be read only once: give - for one input alone")
