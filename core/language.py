"""Translation of what is shown. What is stored stays English, so that files and scripts work in any language.

A catalogue maps English texts to translations. In a text with `{0}`, `{1}`, ... those stand for what the code filled
in, and are themselves translated, so messages need no marking where they are made.
"""

from __future__ import annotations

import json
import re
from functools import cache, lru_cache
from pathlib import Path

CATALOGUES = Path(__file__).resolve().parent.parent / "resources" / "translations"
_GAP = re.compile(r"\{(\d)\}")
_ENTRY = re.compile(r"(\w+)(?: \((warning|no result)\))?: (.*)", re.DOTALL)
_state = {"language": "en"}


def set_language(locale: str) -> None:
    _state["language"] = locale[:2].lower()


def language() -> str:
    return _state["language"] if _catalogue(_state["language"])[0] else "en"


def tr(text: str) -> str:
    """The text in the current language, or as it is."""
    return _translated(text, _state["language"])


def tr_note(note: str) -> list[str]:
    """The entries of a note."""
    entries = []
    for entry in filter(None, note.split(" | ")):
        parts = _ENTRY.fullmatch(entry)
        entries.append(f"{tr(parts[1])}{f' ({tr(parts[2])})' if parts[2] else ''}: {tr(parts[3])}" if parts else entry)
    return entries


@cache
def _catalogue(code: str) -> tuple[dict[str, str], list[tuple[re.Pattern[str], str]]]:
    path = CATALOGUES / f"{code}.json"
    texts = json.loads(path.read_text(encoding="utf-8")) if path.is_file() else {}
    templates = sorted(filter(_GAP.search, texts), key=lambda text: -len(_GAP.sub("", text)))
    patterns = ("(.*?)".join(map(re.escape, _GAP.split(text)[::2])) for text in templates)
    return texts, [(re.compile(pattern, re.DOTALL), texts[text]) for pattern, text in zip(patterns, templates)]


@lru_cache(maxsize=4096)
def _translated(text: str, code: str) -> str:
    texts, templates = _catalogue(code)
    if text in texts or not texts or len(text) > 2000:
        return texts.get(text, text)
    if "\n" in text:
        return "\n".join(_translated(line, code) for line in text.split("\n"))
    for pattern, translation in templates:
        found = pattern.fullmatch(text)
        if found:
            # What stands between quotes is a user's own name.
            filled = [
                part if f"'{{{n}}}'" in translation else _translated(part, code)
                for n, part in enumerate(found.groups())
            ]
            return _GAP.sub(lambda gap: filled[int(gap[1])], translation)  # noqa: B023
    parts = text.split(", ")
    return ", ".join(texts[part] for part in parts) if all(part in texts for part in parts) else text
