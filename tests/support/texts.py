"""Every text that a user can see, found in the source."""

import ast
import inspect

from dikescan.core.columns.results import COLUMNS, MECHANISMS, SPREADS
from dikescan.core.norms.classes import BOI, WBI
from dikescan.processing.maps import styles
from dikescan.processing.provider import ALGORITHMS

from . import ROOT


def templates(node):
    """The texts that an expression can give, with {0}, {1}, ... for what is filled in."""
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        return [node.value]
    if isinstance(node, ast.JoinedStr):
        gaps = iter(range(10))
        return ["".join(part.value if isinstance(part, ast.Constant) else f"{{{next(gaps)}}}" for part in node.values)]
    if isinstance(node, ast.IfExp):
        return templates(node.body) + templates(node.orelse)
    return templates(node.body) if isinstance(node, ast.Lambda) else []


def calls(names, folders=("core", "processing", "ui")):
    """The texts in the last argument of calls to these functions."""
    for path in sorted(path for folder in folders for path in (ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            called = isinstance(node, ast.Call) and getattr(node.func, "id", getattr(node.func, "attr", ""))
            if called in names and node.args:
                yield from templates(node.args[-1])


def interface():
    """Dialogs, the toolbox, legends, field names and the report."""
    found = list(calls({"tr"}))
    for algorithm in ALGORITHMS:
        found += [algorithm.TITLE, algorithm.GROUP]
        found += [" ".join(part.split()) for part in inspect.cleandoc(algorithm.__doc__).split("\n\n")]
        found += [text for parameter in algorithm.PARAMETERS for text in (parameter.label, parameter.help)]
    found += [grade.meaning for style in styles._STYLES.values() for grade in (*style.grades, *BOI, *WBI)]
    found += [column.label for column in COLUMNS.values()] + [*MECHANISMS, *SPREADS.values()]
    return found


def messages():
    """Errors, warnings and notes."""
    return list(calls({"InputError", "warn", "info", "fail", "refuse"}))
