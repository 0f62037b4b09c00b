import numpy as np

from kband.sequences.buffers import MemoryBuffers

WHOLE = np.arange(100, dtype=np.uint8)


def gathered(*pieces):
    buffers = MemoryBuffers()
    for piece in pieces:
        buffers.append("letters", piece)
    return buffers.view("letters")


def test_neighbours_in_one_array_are_not_copied():
    view = gathered(WHOLE[:0], WHOLE[5:20], WHOLE[20:21], WHOLE[21:90])
    assert view.tolist() == list(range(5, 90))
    assert np.shares_memory(view, WHOLE)


def test_any_other_pieces_keep_their_order():
    for pieces in (
        (WHOLE[:10], WHOLE[11:20]),
        (WHOLE[:10], WHOLE[9:20]),
        (WHOLE[10:20], WHOLE[:10]),
        (WHOLE[90:], WHOLE[:10]),
        (WHOLE[:10], WHOLE[10:20] + 1),
        (WHOLE[:20:2], WHOLE[10:20]),
    ):
        assert gathered(*pieces).tolist() == np.concatenate(pieces).tolist()
