import pytest

from reading import as_fasta, notices, random_records, read, records, refusal, saved_somehow


def untidy_lines(chance, name, sequence):
    description = chance.choice(["", " a gène", "\t5'->3' c.35G>A", "  ", " x, y; z"])
    yield chance.choice([">", "> ", " >"]) + name + description
    width = chance.choice([1, 7, 60, 1000])
    for start in range(0, len(sequence), width):
        line = sequence[start : start + width]
        cut = chance.randint(0, len(line))
        line = line[:cut] + chance.choice(["", "", " ", "\t", "--", ".", "\xa0"]) + line[cut:]
        line += chance.choice(["", "*"]) if start + width >= len(sequence) else ""
        yield chance.choice(["{1}", "{1}", "{0:>9} {1}", "{1} {0}", "{1}  "]).format(start, line)
        yield from chance.choice([[], [], [""], ["  "], ["; a comment"], ["# >another"]])


def test_fasta_as_found_reads_like_a_clean_file(chance, save):
    expected = random_records(chance, shortest=0)
    lines = chance.choice([[], [""], ["My isolates, 2024"], ["Sequence"], ["# id, sequence"]])
    for record in expected:
        lines += untidy_lines(chance, *record)
    path = save(saved_somehow(chance, lines))
    assert records(path) == expected
    assert read(path).letters == set("".join(letters for _, letters in expected).upper())


def test_a_foreign_character_is_refused_with_its_line(chance, save):
    lines = as_fasta(random_records(chance)).splitlines()
    row = chance.randrange(1, len(lines), 2)
    character = chance.choice("7!_@é,\N{CYRILLIC CAPITAL LETTER A}")
    lines[row] = lines[row][:2] + character + lines[row][2:]
    assert f"input, line {row + 1}: '{character}'" in refusal(save("\n".join(lines)))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (">a\nACGT>b\nACGT\n", "line 2: '>' in a sequence"),
        (">a\nAC\n>b ACGTACGTACGTAC>c\nACGT\n", "line 3: two records were run together"),
        (">a ACGTACGTACGTAC\n>b ACGTACGTACGTAC\n", "line 1: the sequence is on the header's line"),
        ("\nACGTACGT\n>b\nACGT\n", "line 2: a sequence comes before the first '>'"),
        (">a\nACGT\nseq2\nACGT\n", "line 3: '2' is not a sequence letter"),
        ("Dear colleague\nthe data follow.\n", "line 1: found 'Dear colleague'"),
        ("", "empty"),
        (" \n\r\n", "empty"),
        ("<!DOCTYPE html>\n<html>", "a web page"),
        (b"PK\x03\x04\x14\x00", "save the sheet as CSV"),
        (b"\x7fELF\x02\x01\x01\x00\x00", "not text"),
    ],
)
def test_what_is_not_sound_fasta_is_refused(save, content, message):
    assert message in refusal(save(content))


@pytest.mark.parametrize(
    ("content", "expected", "notice"),
    [
        (">a\nAC\n>b\nA-\n-C\n", [("a", "AC"), ("b", "AC")], "line 4: gap characters"),
        (">a\nMK\n>b\nML*\n", [("a", "MK"), ("b", "ML")], "line 3: a closing '*'"),
        ("Title\n>a\nAC\n", [("a", "AC")], "line 1: the text before"),
        (">a\nAC\n>b\n", [("a", "AC"), ("b", "")], "line 3: records with no letters"),
        (">a\nAC\n>\nGT\n", [("a", "AC"), ("1", "GT")], "line 3: a sequence has no id"),
        (">a 1\nAC\n>a 2\nGT\n", [("a", "AC"), ("a", "GT")], "repeated, such as 'a'"),
    ],
)
def test_what_is_changed_or_doubtful_gets_one_notice(save, content, expected, notice):
    path = save(content)
    assert records(path) == expected
    [given] = notices(path).splitlines()
    assert notice in given


def test_only_a_closing_stop_is_dropped(save):
    assert records(save(">a\nMK*\nLV*\n>b\nMK\n*\n")) == [("a", "MK*LV"), ("b", "MK")]
    assert read(save(">a\nMK*\n")).letters == {"M", "K"}


def test_a_clean_file_gets_no_notice(save):
    assert notices(save("; comment\n>a x\nACGT\n\n>b\nacgu\n")) == ""


def test_a_message_escapes_the_files_text(save):
    assert r"'\x1b'" in refusal(save(">a\nAC\x1b[2JGT\n"))
