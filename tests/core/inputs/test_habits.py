"""However a table is typed and saved, it is read as meant or the user is told. Use -s for the counts."""

from collections import Counter

import numpy as np
import pytest
from dikescan.core.columns.reader import Reader
from dikescan.core.errors import InputError
from dikescan.core.formats.tables import prepared, read_table
from dikescan.core.notes import doubts_of
from support import habits


def outcome(path, meant):
    """A log line does not count as telling."""
    try:
        reader = Reader(prepared(read_table(path), "INPUT"), "data")
        found = {name: reader.text(name) if isinstance(meant[name][0], str) else reader.numbers(name) for name in meant}
    except InputError:
        return "refused"
    if len(reader.table) != len(meant["name"]):
        return "misread"
    told = np.array([bool(doubts_of(reader.notes.entries(row))) for row in range(len(reader.table))])
    told |= reader.notes.failed
    same = [a == meant[n] if a.dtype == object else np.isclose(a, meant[n], 1e-6, 0) for n, a in found.items()]
    right = np.all(same, axis=0)
    return "misread" if not (right | told).all() else "marked" if told.any() else "right"


@pytest.mark.parametrize("kind", habits.SAVINGS)
@pytest.mark.parametrize("meant", [habits.PIPING, habits.PIPES], ids=["piping", "pipes"])
def test_no_table_is_misread_in_silence(tmp_path, meant, kind):
    counts, wrong = Counter(), set()
    for habit, typed in (habits.CLEAR | habits.UNCLEAR).items():
        rows = typed(meant)
        if habit != "plain" and rows == habits.grid(meant):
            continue  # it is about a column of the other table
        for save in habits.SAVINGS[kind]:
            found = outcome(save(tmp_path / "table", rows), meant)
            counts[found] += 1
            if found == "misread" or (habit in habits.CLEAR and found != "right"):
                wrong.add((habit, found))
    print(kind, sum(counts.values()), dict(counts))
    assert sorted(wrong) == [] and min(counts["right"], counts["refused"], counts["marked"]) > 30
