"""How the results were made: inputs and settings by their names, the changed ones first, and what was assumed."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass

from ... import notes
from ...columns.results import COLUMNS
from ...language import local_number, tr
from ...settings import Settings
from .. import wording
from ..results import Results, settings_of, stored

_MOST_ASSUMPTIONS = 40


@dataclass(frozen=True)
class Part:
    heading: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    stands_out: bool = False


def settings_by_name(
    results: Results, labels: Mapping[str, str], design_labels: Mapping[str, str]
) -> tuple[Sequence[Sequence[str]], Sequence[Sequence[str]]]:
    """The changed ones and the others. The labels are by parameter; without one, only a changed setting is listed."""
    defaults, chosen = asdict(Settings()), asdict(results.settings)
    settings = [(labels.get(name.upper(), ""), name, value) for name, value in chosen.items()]
    if results.measures is not None:
        designed = asdict(settings_of(results.measures))
        settings += [
            (f"{tr('Measures')}: {tr(design_labels[key])}", name, value)
            for name, value in designed.items()
            if (key := name.upper()) in design_labels and (key not in labels or _shown(value) != _shown(chosen[name]))
        ]
    changed, unchanged = [], []
    for label, name, value in settings:
        if value == value and value != defaults[name]:
            changed.append((tr(label) or name.upper(), _shown(value, name), _shown(defaults[name], name), name.upper()))
        elif label and _shown(value):
            unchanged.append((tr(label), _shown(value, name), name.upper()))
    return changed, unchanged


def parts(results: Results, labels: Mapping[str, str], design_labels: Mapping[str, str]) -> list[Part]:
    changed, unchanged = settings_by_name(results, labels, design_labels)
    inputs = [(tr(labels.get(key, key)), str(source), key) for key, source in stored(results.summary, "inputs").items()]
    logged = [] if results.summary is None else [said for n in results.summary["note"] for said in _logged(n)]
    setting, value_, parameter = tr("Setting"), tr("Value"), tr("Parameter")
    return [
        Part(tr("Changed settings"), (setting, value_, tr("Default"), parameter), changed, stands_out=True),
        Part(tr("Inputs"), (tr("Input"), tr("Layer and file"), parameter), inputs),
        Part(tr("Warnings of the run"), (), [(text,) for text in dict.fromkeys(logged)]),
        Part(tr("Defaults and assumptions used"), (tr("Assumption"), tr("Rows")), _assumptions(results)),
        Part(tr("Settings at their default"), (setting, value_, parameter), unchanged),
    ]


def _shown(value: object, name: str = "") -> str:
    if isinstance(value, str):
        return value if name == "accept" else wording.option(value)
    if not isinstance(value, (int, float)) or value != value:
        return ""
    return wording.odds(1 / value, 6) if name in ("norm", "signal_value") else local_number(f"{value:.10g}")


def _logged(note: object) -> list[str]:
    return [tr(entry.text) for entry in notes.entries_of(note) if entry.code == "logged"]


def _assumptions(results: Results) -> list[tuple[str, str]]:
    """The most common first. Those that differ only in their figures count as one."""
    counts: Counter[tuple[str, str]] = Counter()
    examples: dict[tuple[str, str], list[notes.Entry]] = {}
    for table in filter(None, (results.cross_sections or results.sections, results.pipelines)):
        for entries in notes.read(table):
            said = (entry for entry in entries if entry.status == notes.OK or "default" in entry.text)
            for kind, entry in {(e.step, re.sub(r"(?<![a-z])[-\d.]+", "", e.text)): e for e in said}.items():
                counts[kind] += 1
                seen = examples.setdefault(kind, [])
                seen += [entry] if len(seen) < 2 and entry not in seen else []
    rows = []
    for kind, count in counts.most_common(_MOST_ASSUMPTIONS):
        text = _with_labels(examples[kind][0])
        rows.append((text if len(examples[kind]) == 1 else f"{text} ({tr('for example')})", str(count)))
    if len(counts) > _MOST_ASSUMPTIONS:
        rows.append((tr("The spreadsheet has {count} more notes.", count=len(counts) - _MOST_ASSUMPTIONS), ""))
    return rows


def _with_labels(entry: notes.Entry) -> str:
    """The columns that a note names, by their labels."""
    lists = (str(value).split(", ") for value in entry.text.values.values())
    named = {name for names in lists if set(names) <= set(COLUMNS) for name in names} | {"response"}

    def label(word: re.Match[str]) -> str:
        is_column = word[0] in COLUMNS and (word[0] in named or "_" in word[0])
        return f"'{tr(COLUMNS[word[0]].label)}'" if is_column else word[0]

    return re.sub(r"\w+", label, wording.said(entry))
