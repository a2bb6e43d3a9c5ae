"""Writes the template `dikescan.pot` from the source, and brings each `.po` catalogue in line with it.

A new language starts from the template, in Poedit. A file such as `nl.draft.po` is merged into `nl.po` and removed;
`translations.py draft` merges only that one.
"""

from __future__ import annotations

import ast
import inspect
import json
import re
import sys
from collections.abc import Collection, Iterator
from pathlib import Path

from dikescan.core.columns.results import COLUMNS, SPREADS
from dikescan.core.language import CATALOGUES, GAP, po_files, read_po
from dikescan.core.messages import DECLARED, words
from dikescan.core.report.results import WORDS as IN_WORDS
from dikescan.processing.maps import styles
from dikescan.processing.provider import ALGORITHMS
from dikescan.processing.start.inputlayers import input_layers

ROOT = Path(__file__).resolve().parent.parent
#: The calls that take a text to translate, and the position of that argument.
MARKED = {"tr": 0, "Text": 0, "InputError": 0, "ValueError": 0, "need": 1, "refuse": 2, "warn": 0, "info": 0}
MARKED |= {"require": 1, "MissingColumnError": 1}


def marked_arguments() -> Iterator[tuple[str, ast.expr]]:
    for path in sorted(path for folder in ("core", "processing", "ui") for path in (ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            called = isinstance(node, ast.Call) and ast.unparse(node.func).rpartition(".")[2]
            if called in MARKED and len(node.args) > MARKED[called] and path.parent.name != "messages":
                argument = node.args[MARKED[called]]
                for choice in (argument.body, argument.orelse) if isinstance(argument, ast.IfExp) else (argument,):
                    yield path.relative_to(ROOT).as_posix(), choice


def texts() -> dict[str, str]:
    """Every text that a user can see, with a hint for the translator."""
    found = {}
    for message in DECLARED.values():
        found[message.template] = f"In a note: {message.code} ({message.level.value})"
        found[message.remedy] = f"What clears the doubt {message.code}"
    names = {*COLUMNS, *(parameter.name for algorithm in ALGORITHMS for parameter in algorithm.PARAMETERS)}
    for path, argument in marked_arguments():
        if isinstance(argument, ast.Constant) and isinstance(argument.value, str) and argument.value not in names:
            found.setdefault(argument.value, path)
    toolbox = []
    for algorithm in ALGORITHMS:
        toolbox += [algorithm.TITLE, algorithm.GROUP]
        toolbox += [" ".join(part.split()) for part in inspect.cleandoc(algorithm.__doc__).split("\n\n")]
        toolbox += [text for parameter in algorithm.PARAMETERS for text in (parameter.label, parameter.help)]
    others = {
        "The toolbox": toolbox,
        "A legend": styles.legend_texts(),
        "The name of a column": [*(column.label for column in COLUMNS.values()), *SPREADS.values()],
        "In the form of a new layer": [own.column.help for kind in input_layers().values() for own in kind.fields],
        "A word or unit that is filled in elsewhere": words.WORDS,
        "A value in a column": [word for name in IN_WORDS for word in re.findall(r"`([a-z_]+)`", COLUMNS[name].help)],
        "Said by the system or by a library": words.FOREIGN,
        "In the results of an earlier release": words.RETIRED,
    }
    found = {text: hint for hint, listed in others.items() for text in listed} | found
    return {text: hint for text, hint in sorted(found.items()) if any(map(str.islower, GAP.sub("", text)))}


def catalogue_text(code: str, translations: dict[str, str]) -> str:
    header = [f"Language: {code}", "MIME-Version: 1.0", "Content-Type: text/plain; charset=UTF-8"]
    header = ["Project-Id-Version: DikeScan", *header, "Content-Transfer-Encoding: 8bit"]
    entries = ['msgid ""\nmsgstr ""\n' + "\n".join(f'"{line}\\n"' for line in header)]
    for text, hint in texts().items():
        flag = "#, python-brace-format\n" if GAP.search(text) else ""
        pair = (json.dumps(part, ensure_ascii=False) for part in (text, translations.get(text, "")))
        entries.append(f"#. {hint}\n{flag}" + "msgid {}\nmsgstr {}".format(*pair))
    return "\n\n".join(entries) + "\n"


def merge(code: str, drafts: Collection[str] = ()) -> None:
    """Without names, all drafts are merged."""
    own = CATALOGUES / f"{code}.po"
    files = [path for path in po_files(code) if path == own or not drafts or path.name.split(".")[1] in drafts]
    own.write_text(catalogue_text(code, dict(pair for path in files for pair in read_po(path))), encoding="utf-8")
    for path in set(files) - {own}:
        path.unlink()


if __name__ == "__main__":
    (CATALOGUES / "dikescan.pot").write_text(catalogue_text("", {}), encoding="utf-8")
    for language in {path.name.partition(".")[0] for path in CATALOGUES.glob("*.po")}:
        merge(language, sys.argv[1:])
