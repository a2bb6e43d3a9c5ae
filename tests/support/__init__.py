"""Helpers of the tests and benchmarks."""

import csv
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"


def shared(name):
    """A file of real data or of another program's results. They are not ours to commit."""
    if not (SHARED / name).exists():
        pytest.skip(f"../shared/{name} is absent")
    return SHARED / name


def shared_csv(name):
    """Columns as floats where they can be."""
    with shared(name).open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    columns = {}
    for key in rows[0]:
        try:
            columns[key] = np.array([float(row[key] or "nan") for row in rows])
        except ValueError:
            columns[key] = np.array([row[key] for row in rows], dtype=object)
    return columns
