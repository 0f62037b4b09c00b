"""The ways in which programs save a table with their default arguments.

R is no dependency, so its writers are imitated, after what version 4 writes.
"""

import csv

import duckdb


def _by_r(delimiter, *, corner, quote=True, first_as_row_names=False):
    def write(frame, path):
        def cell(value):
            return f'"{value}"' if quote and isinstance(value, str) else str(value)

        names = [f"V{name + 1}" if isinstance(name, int) else name for name in frame.columns]
        rows = [[str(n), *row] for n, row in enumerate(frame.itertuples(index=False), 1)]
        if first_as_row_names:
            names, rows = names[1:], [row[1:] for row in rows]
        lines = [[""] * corner + names, *rows]
        path.write_text("".join(delimiter.join(map(cell, line)) + "\n" for line in lines))

    return write


def _by_duckdb(settings):
    def write(frame, path):
        duckdb.from_df(frame).query("t", f"COPY t TO '{path}' ({settings})")

    return write


def _indexed(frame):
    return frame.set_index(frame.columns[0]).rename_axis(None)


def _spreadsheet(frame, path):
    padding = ";" * (len(frame.columns) - 1)
    text = frame.to_csv(sep=";", index=False, lineterminator="\r\n")
    path.write_bytes(f"Results 2024{padding}\r\n{padding}\r\n{text}".encode("utf-8-sig"))


WRITERS = {
    "pandas": lambda frame, path: frame.to_csv(path),
    "pandas no index": lambda frame, path: frame.to_csv(path, sep="\t", index=False),
    "pandas no header": lambda frame, path: frame.to_csv(path, header=False),
    "pandas bare": lambda frame, path: frame.to_csv(path, header=False, index=False),
    "pandas quoted": lambda frame, path: frame.to_csv(path, quoting=csv.QUOTE_ALL),
    "pandas Parquet": lambda frame, path: frame.rename(columns=str).to_parquet(path),
    "R csv": _by_r(",", corner=True),
    "R csv2": _by_r(";", corner=True),
    "R table": _by_r(" ", corner=False),
    "R tabs": _by_r("\t", corner=False, quote=False),
    "R unquoted": _by_r(" ", corner=False, quote=False),
    "DuckDB": _by_duckdb("FORMAT csv"),
    "DuckDB Parquet 2": _by_duckdb("FORMAT parquet, PARQUET_VERSION v2"),
    "spreadsheet": _spreadsheet,
}
"""Each takes a pandas frame and a path."""

WRITERS_OF_ROW_NAMES = {
    "pandas index": lambda frame, path: _indexed(frame).to_csv(path),
    "pandas Parquet index": lambda f, path: _indexed(f).rename(columns=str).to_parquet(path),
    "pandas Feather index": lambda f, path: _indexed(f).rename(columns=str).to_feather(path),
    "R csv row names": _by_r(",", corner=True, first_as_row_names=True),
    "R table row names": _by_r(" ", corner=False, first_as_row_names=True),
    "R tabs row names": _by_r("\t", corner=False, quote=False, first_as_row_names=True),
}
"""These write the first column as the names of the rows."""
