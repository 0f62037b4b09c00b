import re

import kband


def test_info_names_the_simd_level_the_presets_and_the_matrices(cli):
    text = cli("info").out
    assert re.search(r"SIMD: (scalar|sse4|avx2|avx512|neon)", text)
    assert "needle" in text and "BLOSUM62" in text and kband.__version__ in text
