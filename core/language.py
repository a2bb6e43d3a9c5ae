"""Translation of what is shown. What is stored stays English, so that files and scripts work in any language.

A text is marked where it is made, by `tr` or as a `Text`. The catalogues are gettext's `.po` files.
"""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, lru_cache
from numbers import Real
from pathlib import Path
from typing import Any, NamedTuple

CATALOGUES = Path(__file__).resolve().parent.parent / "resources" / "translations"
#: `{name}` or `{name:format}`. Any other brace is just a brace.
GAP = re.compile(r"\{(\w+)(?::([^{}]*))?\}")
_STRINGS = r'((?:".*"[ \t]*\n)+)'
_PO_ENTRY = re.compile(rf"^msgid\s+{_STRINGS}msgstr\s+{_STRINGS}", re.MULTILINE)
#: Of a template: a gap for a user's own name, and one for what `amount` makes.
_OWN_NAME = re.compile(r"'\{(\w+)\}'|(?:[Tt]rajectory|Section|CPT|[Ss]urveyed profile) \{(names?)\}")
_AMOUNT_GAPS, _AMOUNT = ("value", "high"), re.compile(r"(-?\d[\d.e+-]*)(?: (.+))?")
_NUMBER = r"([-+]?(?:\d[\d.,]*?(?:e[-+]\d+)?|nan|inf)%?)"
_LONGEST = 2000  # characters: no message is longer, and matching such a text would be slow
_JOINT, _MOST_JOINTS = re.compile(r"[:;] | or | and "), 40  # likewise: at each, one text may end and another begin
_DECIMAL_COMMA, _SWAPPED_MARKS = ("nl", "de", "fr"), str.maketrans(".,", ",.")
_state = {"language": "en"}
#: Those of the declared messages, which are recognised in a file also where no catalogue is in use.
#: Each says whether it is a doubt's.
STORED_TEMPLATES: dict[str, bool] = {}


class Text(str):
    """English that remembers its template and what was filled in, so that `tr` can say it in another language.

    A value that is a `Text` itself is translated too. Any other, such as a user's name for a layer, stays as it is.

    >>> text = Text("subsoil from {distance:.0f} m away", distance=312.4)
    >>> print(text, "/", text.template)
    subsoil from 312 m away / subsoil from {distance:.0f} m away
    """

    template: str
    values: Mapping[str, Any]

    def __new__(cls, template: str, /, **values: Any) -> Any:
        values = {name: _said_by(v) if isinstance(v, Exception) else v for name, v in values.items()}
        text = super().__new__(cls, _filled(template, values))
        text.template, text.values = template, values
        return text

    def __str__(self) -> str:
        """So that `str(error)` keeps the template."""
        return self


def _said_by(error: Exception) -> Text:
    """The system and Python's libraries speak English. What they commonly say is in the catalogue."""
    said = str(error)
    return from_file(error.strerror or said if isinstance(error, OSError) else said)


def marked(text: str) -> Text:
    """For a text that is not written out at the call, such as one of our words from a cell."""
    return text if isinstance(text, Text) else Text(text)


def listed(parts: Iterable[str], between: str = ", ") -> Text:
    """Texts in a row, each of which keeps its own translation."""
    values = {f"part_{number}": part for number, part in enumerate(parts)}
    return Text(between.join(f"{{{name}}}" for name in values), **values)


def amount(value: float | str, unit: str = "", digits: str = "g") -> Text:
    """A number with its unit, for a gap called `value` or `high`: those are read back from a file as such.

    >>> print(amount(2.50, "m"), amount(1e-3, "-"))
    2.5 m 0.001
    """
    number = value if isinstance(value, str) else format(value, digits)
    written = Text("{number:g}", number=number)
    return written if unit in ("", "-") else listed([written, Text(unit)], " ")


def words(names: Iterable[str]) -> Text:
    """Our own words, such as the names of mechanisms, with commas between them."""
    return listed(map(marked, names))


def either(names: Iterable[str]) -> Text:
    """
    >>> print(either(["d70", "cover_k"]))
    d70 or cover_k
    """
    first, *others = names
    return Text("{one} or {other}", one=first, other=either(others)) if others else listed([first])


def set_language(locale: str) -> None:
    _state["language"] = locale[:2].lower()


def language() -> str:
    return _state["language"] if catalogue(_state["language"]) else "en"


def tr(text: str, /, **values: Any) -> str:
    """The text in the current language, or as it is."""
    text = Text(text, **values) if values else from_file(text)
    inner = {name: tr(value) if isinstance(value, Text) else value for name, value in text.values.items()}
    return _filled(catalogue(_state["language"]).get(text.template, text.template), inner, local_number)


def local_number(written: str) -> str:
    """A number as Python writes it, with the decimal and thousands marks of the current language."""
    return written.translate(_SWAPPED_MARKS) if language() in _DECIMAL_COMMA else written


def _filled(template: str, values: Mapping[str, Any], as_number: Callable[[str], str] = str) -> str:
    def shown(gap: re.Match[str]) -> str:
        value, form = values.get(gap[1], gap[0]), gap[2] or ""
        written = value if isinstance(value, str) else format(value, form)
        # From a file a number comes back as text, and then only its gap's format tells that it is one.
        return as_number(written) if isinstance(value, Real) or (form and gap[1] in values) else written

    return GAP.sub(shown, template) if values else template


@cache
def catalogue(code: str) -> dict[str, str]:
    """The `.po` files are read as they are, so that no compiled copy can lag behind."""
    return dict(pair for file in po_files(code) for pair in read_po(file))


def po_files(code: str) -> list[Path]:
    """The catalogue, and then its drafts such as `nl.draft.po`, which override it."""
    files = CATALOGUES.glob(f"{code}.*po") if code.isalpha() else ()
    return sorted(files, key=lambda path: (path.stem != code, path.name))


def read_po(path: Path) -> Iterator[tuple[str, str]]:
    """Each text with its translation. As in gettext, one that is empty or marked as fuzzy does not count."""
    for block in re.split(r"\n\s*\n", path.read_text(encoding="utf-8-sig")):
        entry = _PO_ENTRY.search(block + "\n")
        if entry and not re.search(r"^#,.*\bfuzzy\b", block, re.MULTILINE):
            text, translation = ("".join(map(json.loads, part.strip().split("\n"))) for part in entry.groups())
            if text and translation:
                yield text, translation


class _Reading(NamedTuple):
    text: Text
    #: How many of its characters are words of ours.
    explained: int


def from_file(stored: str) -> Text:
    """A file holds finished English. This finds the template that it was made from."""
    return stored if isinstance(stored, Text) else _reading(stored, language()).text


@cache
def _patterns(code: str) -> list[tuple[str, str, re.Pattern[str]]]:
    """Each template with the longest run of its own words.

    Of readings that are equally good the first counts. So doubts come first: none is lost to the reason that it quotes.
    """
    templates = filter(GAP.search, dict.fromkeys([*STORED_TEMPLATES, *catalogue(code)]))
    lengths = {text: len(GAP.sub("", text)) for text in templates}
    ranked = sorted(filter(lengths.get, lengths), key=lambda text: (not STORED_TEMPLATES.get(text), -lengths[text]))
    return [(template, max(GAP.split(template)[::3], key=len), _pattern(template)) for template in ranked]


def _pattern(template: str) -> re.Pattern[str]:
    """A gap with a format takes only a number."""
    parts = GAP.split(template)
    gaps = [_NUMBER if form else "(.*?)" for form in parts[2::3]]
    return re.compile("".join(re.escape(own) + gap for own, gap in zip(parts[::3], [*gaps, ""])), re.DOTALL)


@lru_cache(maxsize=4096)
def _reading(stored: str, code: str) -> _Reading:
    """A text within a text can be read in several ways. The way that explains most of it counts."""
    if stored in catalogue(code) or stored in STORED_TEMPLATES:
        return _Reading(Text(stored), len(stored))
    may_be_ours = 0 < len(stored) <= _LONGEST and len(_JOINT.findall(stored)) <= _MOST_JOINTS
    readings = [*_by_template(stored, code), *_as_list(stored, code)] if may_be_ours else []
    return max(readings, key=lambda reading: reading.explained, default=_Reading(Text(stored), 0))


def _by_template(stored: str, code: str) -> Iterator[_Reading]:
    for template, telltale, pattern in _patterns(code):
        found = pattern.fullmatch(stored) if telltale in stored else None
        if found:
            own = {quoted or named for quoted, named in _OWN_NAME.findall(template)}
            gaps = list(zip(GAP.findall(template), found.groups()))
            inner = {name: _value(name, part, code) for (name, form), part in gaps if not form and name not in own}
            text = Text(template, **{name: inner[name].text if name in inner else part for (name, _), part in gaps})
            if text == stored:
                yield _Reading(text, len(GAP.sub("", template)) + sum(part.explained for part in inner.values()))


def _value(gap: str, stored: str, code: str) -> _Reading:
    number = _AMOUNT.fullmatch(stored) if gap in _AMOUNT_GAPS else None
    return _Reading(amount(number[1], number[2] or ""), 0) if number else _reading(stored, code)


def _as_list(stored: str, code: str) -> Iterator[_Reading]:
    """Our words with commas between them, or reasons with semicolons, which a reason may hold itself too."""
    names = stored.split(", ")
    if all(name in catalogue(code) for name in names):
        yield _Reading(words(names), len("".join(names)))
    for mark in re.finditer("; ", stored):
        first, rest = _reading(stored[: mark.start()], code), _reading(stored[mark.end() :], code)
        if first.explained and rest.explained:
            yield _Reading(listed([first.text, rest.text], "; "), first.explained + rest.explained)


def tr_note(note: str) -> list[str]:
    """The entries of a note. `notes` builds on this module, so it is imported late."""
    from .notes import entries_of

    return [entry.shown() for entry in entries_of(note)]
