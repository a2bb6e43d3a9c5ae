"""The tables of an assessment, and the record of how they were made."""

from __future__ import annotations

import json
import re
from collections import Counter
from dataclasses import asdict, dataclass, fields
from typing import Any

import numpy as np

from .. import notes
from ..arrays import Array
from ..columns.column import in_full
from ..columns.reader import Reader
from ..columns.results import MECHANISMS
from ..language import tr, tr_note, words
from ..messages import DECLARED, Level
from ..settings import Settings
from ..table import Table
from ..terrain.frames import identities


def stored(table: Table | None, column: str) -> dict[str, Any]:
    """The JSON that a run left in the first row of a column."""
    try:
        found = json.loads(table[column][0]) if table is not None and len(table) and column in table else {}
    except (TypeError, ValueError):
        found = {}
    return found if isinstance(found, dict) else {}


def settings_of(table: Table) -> Settings:
    known = {field.name for field in fields(Settings)}
    return Settings(**{name: value for name, value in stored(table, "settings").items() if name in known})


def tr_sentences(conclusion: str) -> str:
    """A stored conclusion, a sentence at a time. The first holds a name, which may have full stops of its own."""
    first = re.match(r".*? 1/\d+\.|.*", conclusion)
    verdict = first[0] if first else ""
    return " ".join(map(tr, [verdict, *re.findall(r"\S.*?\.(?= |$)", conclusion.removeprefix(verdict))]))


def cell_text(name: str, value: object) -> str:
    """A value as a report shows it."""
    if value is None or value != value:
        return ""
    if name in ("mechanisms", "governing_mechanism"):
        return tr(words(map(in_full, str(value).split(", "))))
    if name == "conclusion":
        return tr_sentences(str(value))
    if not isinstance(value, (float, np.floating)):
        return "\n".join(tr_note(str(value))) if name == "note" else tr(str(value)) if name in _WORDS else str(value)
    if name.startswith(("pf_", "p1_", "p2_")) or 0 < abs(value) < 0.01:
        return f"{value:.1e}" if value else "0"
    return f"{value:.0f}" if abs(value) >= 100 or value == round(value) else f"{value:.2f}"


#: Columns that hold our own words, not the user's.
_WORDS = (
    *("status", "method", "stability_method", "verdict", "simple_test", "position", "exit_type"),
    *("governing_cause", "advice"),
)


@dataclass(frozen=True)
class Results:
    sections: Table
    summary: Table | None = None
    cross_sections: Table | None = None
    scenarios: Table | None = None
    pipelines: Table | None = None
    measures: Table | None = None
    designs: Table | None = None

    @property
    def mechanisms(self) -> list[str]:
        return [name for name in MECHANISMS if f"pf_{name}" in self.sections]

    @property
    def settings(self) -> Settings:
        return settings_of(self.sections)

    @property
    def label(self) -> str:
        """To put after a title."""
        statutory = self.settings.pipe_growth == self.settings.interaction == "off"
        return "" if statutory else f" ({tr('Not the statutory method')})"

    def conclusions(self) -> list[str]:
        if self.summary is None:
            return [tr("There is no summary with these sections, and so no verdict.")]
        return [tr_sentences(text) for text in self.summary["conclusion"]]

    def governing(self, section: int) -> Table | None:
        """The scenarios of a section's worst cross-section; of its middle one when it has no result."""
        rows = self.scenarios if self.scenarios is not None else self.cross_sections
        if rows is None or not len(rows):
            return None
        cells = {
            name: self.sections[name][section]
            for name in ("trajectory", "chainage", "from_m", "to_m")
            if name in self.sections
        }
        reader, wanted = Reader(rows, "report"), cells.get("chainage", np.nan)
        miss = np.abs(
            reader.numbers("chainage") - (wanted if wanted == wanted else (cells["from_m"] + cells["to_m"]) / 2)
        )
        miss = np.where(reader.text("trajectory") == cells["trajectory"], np.nan_to_num(miss, nan=np.inf), np.inf)
        identity = identities(reader)
        return rows.take(np.flatnonzero(identity == identity[miss.argmin()])) if np.isfinite(miss.min()) else None

    def record(self) -> dict[str, list[tuple[str, str]]]:
        """Version, inputs, settings and the defaults used, as pairs under headings."""
        version = self.summary["version"][0] if self.summary is not None and "version" in self.summary else None
        chosen = asdict(self.settings if self.measures is None else settings_of(self.measures))
        settings = {name.upper(): value for name, value in chosen.items() if value == value and value != ""}
        said: Counter[notes.Entry] = Counter()
        for table in (self.cross_sections if self.cross_sections is not None else self.sections, self.pipelines):
            entries = (entry for own in (notes.read(table) if table is not None else []) for entry in own)
            said.update(entry for entry in entries if entry.status == notes.OK or "default" in entry.text)
        return {
            tr("Version"): [("DikeScan", version or tr("unknown"))],
            tr("Inputs"): [(name, str(source)) for name, source in stored(self.summary, "inputs").items()],
            tr("Settings"): [
                (name, f"{value:g}" if isinstance(value, float) else str(value)) for name, value in settings.items()
            ],
            **self._doubts(),
            tr("Defaults and assumptions used"): [
                (tr("{count} rows", count=count), entry.shown()) for entry, count in said.most_common(40)
            ],
        }

    def _doubts(self) -> dict[str, list[tuple[str, str]]]:
        """Each doubt with what would clear it, and those that the engineer answers for."""
        rows = notes.read(self.sections)
        examples = {entry.code: entry for entries in rows for entry in entries if entry.level is Level.DOUBT}
        found: dict[str, list[tuple[str, str]]] = {}
        for code, entry in sorted(examples.items()):
            count = sum(code in notes.doubts_of(entries) for entries in rows)
            text = tr("on {count} sections, {text}.", count=count, text=entry.text)
            if code in self.settings.accepted:
                found.setdefault(tr("Doubts that the engineer answers for"), []).append((code, text))
            else:
                found.setdefault(tr("Doubts"), []).append((code, f"{text} {tr(DECLARED[code].remedy)}"))
        return found

    def lengths_by_class(self) -> Counter[str | None]:
        lengths: Counter[str | None] = Counter()
        for grade, length in zip(self.sections["class_boi"], self.sections["length"]):
            lengths[grade] += length
        return lengths


def column(table: Table, name: str) -> Array:
    """Numbers; all NaN when the table lacks them."""
    return table[name].astype(float) if name in table else np.full(len(table), np.nan)
