import pytest

from reading import notices, read, refusal

SEQUENCES = {"a": "ACGTACGTAC", "b": "ACGTACGT"}
PAF = "a\t10\t{}\t{}\t{}\tb\t8\t0\t8\t7\t8\t60\n"
UNMAPPED = "b\t8\t0\t0\t*\t*\t0\t0\t0\t0\t0\t0\n"


def regions(path, **options):
    found = read(SEQUENCES, pairs=path, **options).regions
    return found and found.table.tolist()


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        (UNMAPPED + PAF.format(2, 9, "-") * 2, {}, [[2, 9, 0, 8, 1]]),
        (PAF.format(3, 9, "+") + PAF.format(0, 4, "+"), {}, [[0, 4, 0, 8, 0], [3, 9, 0, 8, 0]]),
        (PAF.format(0, 4, "+")[:-1] + "\ttp:A:P\n" + UNMAPPED * 2, {}, [[0, 4, 0, 8, 0]]),
        ("query,target,target_start,target_end\na,b,2,5.0\n", {}, [[0, 10, 2, 5, 0]]),
        ("id1,start1,end1,id2\na,1,4,b\n", {"regions": "1-based"}, [[0, 4, 0, 8, 0]]),
        ("qname,qstart,qend,strand,tname\na,1,4,-,b\n", {}, [[1, 4, 0, 8, 1]]),
        ("qseqid,sseqid,sstart,send\na,b,8,3\n", {"regions": "1-based"}, [[0, 10, 2, 8, 1]]),
    ],
)
def test_regions_are_found_by_shape_or_name(save, content, options, expected):
    assert regions(save(content), **options) == expected


@pytest.mark.parametrize(
    ("content", "notice"),
    [
        ("query\ttarget\tfident\tqstart\tqend\ttstart\ttend\na\tb\t0.9\t1\t8\t1\t8\n", "of hits"),
        ("query_index,query_id,target_id,query_start,query_end\n0,a,b,0,4\n", "of hits"),
        ("query,target,start,end\na,b,1,4\n", "name no side"),
        ("query,target,query_start\na,b,1\n", "only one end"),
    ],
)
def test_coordinates_that_are_not_used_are_reported(save, content, notice):
    assert regions(save(content)) is None
    assert notice in notices(SEQUENCES, pairs=save(content))


def test_the_way_of_counting_is_reported_unless_a_start_is_zero(save):
    table = "query,target,query_start,query_end\na,b,{},4\n"
    assert "--regions 1-based" in notices(SEQUENCES, pairs=save(table.format(1)))
    assert notices(SEQUENCES, pairs=save(table.format(0))) == ""


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (PAF.format(2, 11, "+"), "2 to 11 is no region of the query, which has 10 letters"),
        (PAF.format(5, 2, "+"), "5 to 2 is no region"),
        (PAF.format("x", 2, "+"), "query_start is 'x', not a whole number"),
        (PAF.format(0, 2, "+").replace("10", "12"), "the query has 10 letters, and 12 by"),
        (PAF.format(0, 2, "+").replace("b", "c"), "no target has the id 'c'"),
    ],
)
def test_a_region_that_is_not_on_its_sequence_is_refused_or_skipped(save, line, message):
    path = save(PAF.format(0, 4, "+") + line)
    assert f"line 2: {message}" in refusal(SEQUENCES, pairs=path)
    assert regions(path, skip_invalid=True) == [[0, 4, 0, 8, 0]]


def test_proteins_have_no_minus_strand(save):
    proteins = {"a": "MKVLEELLPQ", "b": "MKVLEELL"}
    assert "minus strand" in refusal(proteins, pairs=save(PAF.format(0, 8, "-")))
