"""The report as one HTML page that needs no other file."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from html import escape

from ..language import tr
from .document import contents
from .document.blocks import Cover, Picture
from .document.contents import DISCLAIMER, MOST_CHARTS
from .document.web import web_page
from .results import Results

__all__ = ["DISCLAIMER", "MOST_CHARTS", "report_html", "rows_html"]


def rows_html(rows: Iterable[Sequence[str]], header: Sequence[str] = ()) -> str:
    head = "".join(f"<th>{escape(text)}</th>" for text in header)
    body = "".join("<tr>" + "".join(f"<td>{escape(text)}</td>" for text in row) + "</tr>" for row in rows)
    return f"<table>{f'<tr>{head}</tr>' if head else ''}{body}</table>"


def report_html(results: Results, title: str, overview: bytes = b"") -> str:
    """`overview` is a PNG picture to add at the end."""
    document = contents.report(results, Cover(title))
    added = [Picture(overview, 0.0, tr("Map"))] if overview else []
    return web_page(replace(document, blocks=[*document.blocks, *added]))
