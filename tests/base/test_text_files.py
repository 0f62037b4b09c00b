import io
import random
import warnings

import pytest

from kband._kernels import survey
from kband.base import text_files
from kband.base.errors import InputError, KbandWarning
from reading import saved_somehow


def blocks_of(data, longest_line=1000):
    return list(text_files.read_blocks(io.BytesIO(data), "notes", longest_line))


@pytest.mark.parametrize("seed", range(60))
def test_any_encoding_and_line_end_gives_the_same_numbered_lines(seed, monkeypatch):
    chance = random.Random(seed)
    monkeypatch.setattr(text_files, "BLOCK_BYTES", chance.choice([4, 5, 7, 64]))
    lines = ["".join(chance.choices("ab é\t", k=chance.randint(0, 9))) for _ in range(30)]
    lines = ["first", *lines, "last"]
    with warnings.catch_warnings(action="ignore"):
        blocks = blocks_of(saved_somehow(chance, lines))
    found = [pair for n, data in blocks for pair in enumerate(data.decode().splitlines(), n)]
    assert found == list(enumerate(lines, 1))


@pytest.mark.parametrize("place", [0, 15, 16, 223, 224, 447, 999])
@pytest.mark.parametrize("byte", [0, 1, 127, 128, 255])
def test_a_survey_counts_line_feeds_and_sees_any_byte_that_is_not_plain(place, byte):
    found = survey(b"\n" * place + bytes([byte]) + b"\n" * (999 - place))
    assert (found.line_feeds, found.plain) == (999, 0 < byte < 128)


def test_a_stray_byte_spoils_nothing_around_it():
    with pytest.warns(KbandWarning, match="notes, line 2: not UTF-8"):
        [block] = blocks_of("a\nété ".encode() + b"\x93\n")
    assert block.data.decode() == "a\nété \N{LEFT DOUBLE QUOTATION MARK}\n"


def test_the_marks_of_joined_files_and_of_dos_are_dropped():
    blocks = blocks_of("a\n".encode("utf-8-sig") + "b\n".encode("utf-8-sig") + b"\x1a")
    assert b"".join(block.data for block in blocks) == b"a\nb\n"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"some text\nand\x00more", "notes, line 2: a NUL byte"),
        ("text".encode("utf-16")[:-1], "cut short"),
        (b"a\nb\n" + b"c" * 1001, "notes, line 3: longer than 1,000"),
    ],
)
def test_what_is_not_text_is_refused(data, message):
    with pytest.raises(InputError, match=message):
        blocks_of(data)


def test_a_small_file_is_read_whole_or_refused(tmp_path, monkeypatch):
    path = tmp_path / "config"
    with pytest.raises(InputError, match="config: no such file"):
        text_files.read_text(path)
    path.write_bytes("a = 'é'\r\nb = 2".encode("utf-16"))
    assert text_files.read_text(path) == "a = 'é'\nb = 2\n"
    monkeypatch.setattr(text_files, "LARGEST_SMALL_FILE", 10)
    with pytest.raises(InputError, match="larger than 10 bytes"):
        text_files.read_text(path)
