"""Print the version, the SIMD level in use, the presets and the matrices."""

import argparse
import textwrap

EXAMPLES = ["kband info", "KBAND_SIMD=avx2 kband info"]


def arguments(parser: argparse.ArgumentParser) -> None:
    """There are none."""


def run(args: argparse.Namespace) -> int:
    import kband
    from kband.base.allocation import given_cpus, given_memory
    from kband.base.quantities import size
    from kband.base.simd import simd_level
    from kband.scoring.matrices import matrix_names
    from kband.scoring.presets import PRESETS

    print(f"kband {kband.__version__}")
    print(f"SIMD: {simd_level()}")
    print(f"CPUs: {given_cpus()}")
    print(f"Memory: {size(given_memory())}")
    print("\nPresets:")
    for name, preset in PRESETS.items():
        print(f"  {name:9}{preset.summary}")
    print("\nMatrices:")
    print(textwrap.indent(textwrap.fill(" ".join(matrix_names()), 78), "  "))
    return 0
