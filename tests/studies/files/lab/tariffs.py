"""Reads a data file when it is first needed."""

# ruff: noqa: PTH118, PTH120, PTH123

import os
from functools import lru_cache


@lru_cache
def tariff():
    with open(os.path.join(os.path.dirname(__file__), "tariff.txt")) as file:
        return float(file.read())
