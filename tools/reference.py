"""Writes the reference pages of the manual from the declarations of columns and parameters."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from dikescan.core.columns import results, vocabulary
from dikescan.core.columns.vocabulary import Column
from dikescan.core.language import GAP
from dikescan.core.messages import DECLARED, Level
from dikescan.processing import headless
from dikescan.processing.base import Algorithm
from dikescan.processing.parameters import FileOutput, Output, Parameter

DOCS = Path(__file__).resolve().parent.parent / "docs"
MARKER = "<!-- `make reference` writes the rest of this page. -->"


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines)


def _input(column: Column) -> list[str]:
    limits = f"{column.low:g} to {column.high:g}" if math.isfinite(column.low) else ""
    spread = f"sd {column.sd:g}" if column.sd else f"cov {column.cov:g}" if column.cov else ""
    defaults = [f"{column.default:g}"] if not math.isnan(column.default) else []
    defaults += [f"{column.dist}, {spread}"] if spread else []
    if not math.isnan(column.calibrated):
        defaults.append(f"{column.calibrated:g} in safety factors")
    elif spread:
        defaults.append("5 %" if column.side == vocabulary.LOW else "95 %")
    aliases = ", ".join(f"`{alias}`" for alias in column.aliases.split())
    return [
        f"`{column.name}`",
        column.unit,
        limits,
        "; ".join(defaults),
        f"{column.label}. {column.help}".strip(),
        aliases,
    ]


def inputs() -> str:
    """A column that serves several topics stands under the first."""
    header = ("column", "unit", "range", "default", "meaning", "also read as")
    parts, listed = [], set[str]()
    for topic, columns in vocabulary.TOPICS.items():
        parts.append(f"### {topic}\n\n{_table(header, (_input(c) for c in columns if c.name not in listed))}")
        listed |= {column.name for column in columns}
    return "\n\n".join(parts)


def outputs() -> str:
    def row(column: Column) -> list[str]:
        return [f"`{column.name}`", column.unit, f"{column.label}. {column.help}".strip()]

    header = ("column", "unit", "meaning")
    return "\n\n".join(
        f"### {topic}\n\n{_table(header, map(row, columns))}" for topic, columns in results.TOPICS.items()
    )


def _meaning(parameter: Parameter) -> str:
    return parameter.summary().removesuffix(" Required.")


def _shared(found: Sequence[Algorithm]) -> dict[str, str]:
    """The commonest meaning of each input or setting that has it in several algorithms."""
    inputs = [p for one in found for p in one.PARAMETERS if not isinstance(p, (Output, FileOutput))]
    uses = Counter((p.name, _meaning(p)) for p in inputs if p.name != "INPUT")
    commonest: dict[str, str] = {}
    for (name, meaning), count in uses.most_common():
        if count > 1:
            commonest.setdefault(name, meaning)
    return {name: commonest[name] for name, _ in uses if name in commonest}


def algorithms() -> str:
    found = headless.algorithms()
    shared = _shared(found)
    overview = ([f"[`{one.name()}`](#{one.name()})", one.displayName()] for one in found)
    parts = [_table(("id", "in the toolbox"), overview)]
    for algorithm in found:
        others = [p for p in algorithm.PARAMETERS if shared.get(p.name) == _meaning(p)]
        own = [p for p in algorithm.PARAMETERS if p not in others]
        names = (f"**`{p.name}`**" if not getattr(p, "optional", True) else f"`{p.name}`" for p in others)
        parts += [f"## `{algorithm.name()}`", *algorithm.paragraphs()]
        parts += [_table(("parameter", "meaning"), ([f"`{p.name}`", p.summary()] for p in own))]
        parts += [f"Also: {', '.join(names)}."] if others else []
    parts += ["## Shared parameters", "Those in bold above are required."]
    return "\n\n".join([*parts, _table(("parameter", "meaning"), ([f"`{n}`", text] for n, text in shared.items()))])


def doubts() -> str:
    found = sorted((message for message in DECLARED.values() if message.level is Level.DOUBT), key=lambda m: m.code)
    rows = ([f"`{message.code}`", GAP.sub("...", message.template), message.remedy] for message in found)
    return _table(("code", "the note says", "what clears it"), rows)


def pages() -> dict[Path, str]:
    generated = {"inputs.md": inputs(), "results.md": outputs(), "algorithms.md": algorithms(), "doubts.md": doubts()}
    return {
        DOCS / name: f"{(DOCS / name).read_text(encoding='utf-8').partition(MARKER)[0]}{MARKER}\n\n{text}\n"
        for name, text in generated.items()
    }


if __name__ == "__main__":
    for page, content in pages().items():
        page.write_text(content, encoding="utf-8")
