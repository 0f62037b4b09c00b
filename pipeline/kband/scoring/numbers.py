"""The syntax of a score or cost in a file. `Decimal` would also accept NaN and huge exponents."""

import re

NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?")
