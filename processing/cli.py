"""The command line: `dikescan run ID KEY=VALUE ...`, `dikescan help [ID]` and `dikescan demo DIR`."""

from __future__ import annotations

import argparse
import os
import sys
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ..core.errors import InputError
from ..core.language import language, set_language, tr
from ..core.parallel import processes_allowed
from .package import say, version

if TYPE_CHECKING:
    from .base import Algorithm

_WIDTH = 100


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="dikescan", description=tr("Reliability maps of dikes."))
    parser.add_argument("--version", action="version", version=f"DikeScan {version()}")
    commands = parser.add_subparsers(dest="command", required=True)
    run = commands.add_parser("run", help=tr("run an algorithm"))
    run.add_argument("id", metavar="ID")
    run.add_argument("parameters", metavar="KEY=VALUE", nargs="*")
    helping = commands.add_parser("help", help=tr("list the algorithms, or explain one"))
    helping.add_argument("id", metavar="ID", nargs="?")
    demo = commands.add_parser("demo", help=tr("make an example, assess it and draw it"))
    demo.add_argument("folder", metavar="DIR")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit status 0 on success, 1 for bad input, 2 for a bad command line, 130 when interrupted."""
    set_language(os.environ.get("DIKESCAN_LANGUAGE", language()))
    options = _parser().parse_args(arguments)
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    try:
        from . import headless
    except ImportError as error:
        lacking = tr("dikescan needs QGIS's own Python ({error}). See the README for how to set it up.", error=error)
        say(lacking, sys.stderr)
        return 1
    headless.start()
    try:
        if options.command == "help":
            say(explain(headless.algorithm(options.id)) if options.id else _overview(headless.algorithms()))
        elif options.command == "demo":
            from .demo import make_demo

            with processes_allowed():
                make_demo(Path(options.folder))
        else:
            with processes_allowed():
                results = headless.run(options.id, _pairs(options.parameters))
            say("\n".join(f"{name}: {value}" for name, value in sorted(results.items()) if name != "VERDICT"))
    except InputError as error:
        say(f"dikescan: {tr(str(error))}", sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


def _pairs(arguments: Sequence[str]) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for argument in arguments:
        key, equals, value = argument.partition("=")
        if not equals:
            raise InputError(
                "'{argument}' is not KEY=VALUE. Put quotes around a value that holds spaces.", argument=argument
            )
        if pairs.setdefault(key.upper(), value) != value:
            raise InputError("{key} is given twice. Keep one.", key=key.upper())
    return pairs


def _overview(algorithms: Sequence[Algorithm]) -> str:
    lines = [f"  {algorithm.name():<20}{algorithm.displayName()}" for algorithm in algorithms]
    return "\n".join(
        [tr("Algorithms:"), *lines, "", tr("dikescan help ID explains one; dikescan run ID KEY=VALUE ... runs it.")]
    )


def explain(algorithm: Algorithm) -> str:
    parts = [
        f"{algorithm.name()}: {algorithm.displayName()}",
        *(textwrap.fill(p, _WIDTH) for p in algorithm.paragraphs()),
    ]
    lines = [
        textwrap.fill(f"{parameter.name:<20}{parameter.summary()}", _WIDTH, subsequent_indent=" " * 20)
        for parameter in algorithm.PARAMETERS
    ]
    return "\n\n".join([*parts, "\n".join(lines)])
