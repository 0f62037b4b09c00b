import csv
import io

import duckdb
import pandas as pd
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq
import pytest

from kband.results.columns import SCHEMA


def read_text(path, delimiter):
    return pyarrow.csv.read_csv(
        path,
        parse_options=pyarrow.csv.ParseOptions(delimiter=delimiter),
        convert_options=pyarrow.csv.ConvertOptions(column_types=SCHEMA, strings_can_be_null=True),
    )


READERS = {
    "parquet": pq.read_table,
    "arrow": lambda path: pa.ipc.open_file(path).read_all(),
    "tsv": lambda path: read_text(path, "\t"),
    "csv": lambda path: read_text(path, ","),
}


@pytest.mark.parametrize("ending", READERS)
@pytest.mark.parametrize("options", ["--gap-extend 0.5", "--score-only", "--min-score 9999"])
def test_a_table_reads_back_as_the_rows_of_the_run(
    cli, stored, families, tmp_path, ending, options
):
    run = stored(families, options=options)
    path = tmp_path / f"rows.{ending}"
    assert cli("export", run.path, "-o", path).status == 0
    assert READERS[ending](path).equals(run.table())


def test_no_id_breaks_a_tsv_column_or_reaches_the_terminal(odd_run, odd_ids, exported):
    text = exported(odd_run, "tsv")
    lines = text.splitlines()
    assert len(lines) == 1 + len(odd_run.table())
    assert {line.count("\t") for line in lines} == {len(SCHEMA) - 1}
    assert "\x1b" not in text


@pytest.mark.parametrize("reader", ["pandas", "duckdb"])
def test_printable_ids_come_back_from_tsv_unchanged(cli, odd_run, odd_ids, tmp_path, reader):
    path = tmp_path / "rows.tsv"
    cli("export", odd_run.path, "-o", path)
    frame = pd.read_csv(path, sep="\t") if reader == "pandas" else duckdb.read_csv(path).df()
    read = [frame.query_id[0], *frame.target_id[: len(odd_ids) - 1]]
    escaped = {"tab\there": r"tab\there", "line\nbreak": r"line\nbreak"}
    escaped["\x1b[31mred"] = r"\x1b[31mred"
    assert read == [escaped.get(name, name) for name in odd_ids]


@pytest.mark.parametrize("layout", [(), ("--as-matrix", "identity")])
def test_no_csv_cell_is_a_formula(odd_run, exported, layout):
    rows = list(csv.reader(io.StringIO(exported(odd_run, "csv", *layout))))
    assert len({len(row) for row in rows}) == 1
    cells = {cell for row in rows for cell in row}
    assert {"'=1+1", "'@SUM(A1)", "'-2+3", "a,b;c", '"open'} <= cells
    assert not cells & {"=1+1", "@SUM(A1)", "-2+3"}
