from kband.base import text


def test_printable_escapes_what_a_terminal_acts_on():
    assert text.printable("é\x1b[2J\n\u202e\udcff") == r"é\x1b[2J\n\u202e\udcff"
    assert text.printable("abcdef", limit=3) == "abc..."
