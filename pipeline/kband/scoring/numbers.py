"""A score or a cost as it is written. `Decimal` alone would take NaN and endless exponents."""

import re

NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?")
