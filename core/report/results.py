"""The tables of an assessment, and the record of how they were made."""

from __future__ import annotations

import json
import re
from collections import Counter
from dataclasses import asdict, dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from .. import notes
from ..advice import worklist
from ..advice.nextsteps import advised
from ..arrays import Array, first_known, groups
from ..columns.column import in_full
from ..columns.reader import Reader
from ..columns.results import MECHANISMS, alias
from ..errors import InputError
from ..language import local_number, tr, tr_note, words
from ..messages import DECLARED, Level, piping, terrain
from ..norms.assembly import Assembled
from ..norms.division import Span, Stretches, read_stretches
from ..progress import SILENT, Progress
from ..settings import Settings
from ..table import Table
from ..terrain.frames import identities
from .wording import capital, in_odds, odds, word

_PLANNED = (terrain.BERM_BUILT.code, piping.WELLS_PLANNED.code)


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


def _sentences(conclusion: str) -> list[str]:
    """Of a stored conclusion. The first holds a name, which may have full stops of its own."""
    first = re.match(r".*? 1/\d+\.|.*", conclusion)
    verdict = first[0] if first else ""
    return [verdict, *re.findall(r"\S.*?(?:\.(?= [A-Z])|$)", conclusion.removeprefix(verdict))]


def tr_sentences(conclusion: str) -> str:
    """A stored conclusion, a sentence at a time."""
    return " ".join(map(tr, _sentences(conclusion)))


def cell_text(name: str, value: object) -> str:
    """A value as a report shows it."""
    if value is None or value != value:
        return ""
    if name in ("mechanisms", "governing_mechanism"):
        return tr(words(map(in_full, str(value).split(", "))))
    if name == "other_results":
        return "; ".join(
            ": ".join((tr(part.partition(": ")[0]), *part.split(": ", 1)[1:])) for part in str(value).split("; ")
        )
    if name in ("dominant_variable", "measure_quantity"):
        return alias(str(value)).partition(" [")[0] or str(value)
    if name == "next_step":
        return "\n".join(worklist.shown(value))
    if name == "conclusion":
        return tr_sentences(str(value))
    if not isinstance(value, (float, np.floating)):
        return "\n".join(tr_note(str(value))) if name == "note" else word(str(value)) if name in WORDS else str(value)
    if name.startswith(("pf_", "p1_", "p2_")):
        return odds(value)
    if 0 < abs(value) < 0.01:
        return local_number(f"{value:.1e}")
    return local_number(f"{value:.0f}" if abs(value) >= 100 or value % 1 == 0 else f"{value:.2f}")


#: Columns that hold our own words, not the user's.
WORDS = (
    *("status", "method", "stability_method", "verdict", "simple_test", "position", "exit_type"),
    *("governing_cause", "advice", "next_step_kind", "crater_cause"),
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
    craters: Table | None = None
    #: The filter of the sections' layer, which hides some of those that the verdict rests on.
    filter: str = ""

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
        return [" ".join(self.sentences(row, with_codes=True)) for row in range(len(self.summary))]

    def sentences(self, row: int, with_codes: bool = False) -> list[str]:
        """Of one trajectory's conclusion, the verdict first. Those that list the doubts' codes only if asked."""
        if self.summary is None:
            return self.conclusions()
        verdict, *others = _sentences(self.summary["conclusion"][row])
        others = [text for text in others if with_codes or not re.search(r"doubts[^:]*: [a-z0-9_, ]+\.$", text)]
        return [in_odds(tr(verdict), column(self.summary, "pf_total")[row], self.is_least(row)), *map(tr, others)]

    def is_least(self, row: int) -> bool:
        """Whether a trajectory's probability leaves out a part that has no result."""
        return self.summary is not None and bool(re.search(r": at least \d\.\de", self.summary["conclusion"][row]))

    def with_next_steps(self, progress: Progress = SILENT) -> Results:
        """Results of an earlier release have none stored."""
        if "next_step" in self.sections or self.cross_sections is None:
            return self
        stored = Assembled(self.sections, self.cross_sections, self.summary or Table.of("summary", {}))
        pipes = None if self.filter else self.pipelines  # else a pipe would go to the nearest section that is left
        try:
            found = advised(stored, self.scenarios or self.cross_sections, self.settings, pipes, progress)
        except InputError:
            return self
        return replace(self, sections=found.sections)

    @cached_property
    def has_planned_measures(self) -> bool:
        """Whether the run took new berms, or well screens that a design has advised.

        The cross-sections say so. Results without them, or of an earlier release, have only the names of the inputs.
        """
        rows = self.cross_sections or self.scenarios
        if rows is not None and any(entry.code in _PLANNED for entries in notes.read(rows) for entry in entries):
            return True
        inputs = stored(self.summary, "inputs")
        wells = str(inputs.get("WELLS", "")).partition(" (")[0]
        return "BERMS" in inputs or wells in ("screens", "Well screens", tr("Well screens"))

    @property
    def version(self) -> str:
        is_stored = self.summary is not None and len(self.summary) and "version" in self.summary
        return str(self.summary["version"][0]) if self.summary is not None and is_stored else tr("unknown")

    @cached_property
    def _stretches(self) -> dict[Any, Stretches]:
        if self.cross_sections is None:
            return {}
        reader = Reader(self.cross_sections, "report")
        return {name: read_stretches(reader, rows) for name, rows in groups(reader.text("trajectory")).items()}

    def members(self, section: int) -> Array:
        """The rows of the cross-sections that this section's result rests on."""
        stretches = self._stretches.get(self.sections["trajectory"][section])
        span = Span(self.sections["from_m"][section], self.sections["to_m"][section])
        return np.zeros(0, dtype=int) if stretches is None else stretches.rows[stretches.members(span)]

    def governing(self, section: int, mechanism: str = "") -> Table | None:
        """The scenarios of a section's worst cross-section, for one mechanism or all; else of its middle one."""
        rows = self.scenarios if self.scenarios is not None else self.cross_sections
        if rows is None or not len(rows):
            return None
        wanted = self._worst_chainage(section, mechanism)
        if np.isnan(wanted):
            wanted = (self.sections["from_m"][section] + self.sections["to_m"][section]) / 2
        reader = Reader(rows, "report")
        at = first_known(reader.numbers("chainage"), (reader.numbers("from_m") + reader.numbers("to_m")) / 2)
        miss = np.nan_to_num(np.abs(at - wanted), nan=np.inf)
        miss = np.where(reader.text("trajectory") == self.sections["trajectory"][section], miss, np.inf)
        identity = identities(reader)
        return rows.take(np.flatnonzero(identity == identity[miss.argmin()])) if np.isfinite(miss.min()) else None

    def _worst_chainage(self, section: int, mechanism: str) -> float:
        if mechanism and self.cross_sections is not None:
            rows = self.members(section)
            pf = column(self.cross_sections, f"pf_{mechanism}")[rows]
            if np.isfinite(pf).any():
                return float(column(self.cross_sections, "chainage")[rows[np.nanargmax(pf)]])
        return float(column(self.sections, "chainage")[section])

    def record(self) -> dict[str, list[tuple[str, str]]]:
        """Version, inputs, settings and the defaults used, as pairs under headings."""
        chosen = asdict(self.settings) | stored(self.measures, "settings") | stored(self.sections, "settings")
        settings = {name.upper(): value for name, value in chosen.items() if value == value and value != ""}
        said: Counter[notes.Entry] = Counter()
        for table in (self.cross_sections if self.cross_sections is not None else self.sections, self.pipelines):
            entries = (entry for own in (notes.read(table) if table is not None else []) for entry in own)
            said.update(entry for entry in entries if entry.status == notes.OK or "default" in entry.text)
        return {
            tr("Version"): [("DikeScan", self.version)],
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


def covered_title(table: Table, key: str, title: str) -> str:
    """Of a mechanism on these rows. Without waves, only the overflow of overtopping was checked."""
    covered = table["mechanisms"].tolist() if "mechanisms" in table else []
    is_overflow = key == "overtopping" and any("overflow" in str(names).split(", ") for names in covered)
    return capital(tr("overflow" if is_overflow else title))


def column(table: Table, name: str) -> Array:
    """Numbers; all NaN when the table lacks them."""
    return table[name].astype(float) if name in table else np.full(len(table), np.nan)
