"""Errors and warnings as rich text. Each brings its own background, so that it reads in a dark theme too."""

from __future__ import annotations

import html
from collections.abc import Mapping

from ..core.language import tr

#: Ink and paper.
_PROBLEM, _CAUTION = ("#8B0016", "#FDE7E9"), ("#5C3700", "#FFF2D6")
_LINK = "#0B3D91"


def problem(text: str, links: Mapping[str, str] | None = None) -> str:
    """What stops the work. `links` are captions by their address."""
    return _notice(text, links or {}, *_PROBLEM)


def caution(text: str, links: Mapping[str, str] | None = None) -> str:
    return _notice(text, links or {}, *_CAUTION)


def plain(text: str) -> str:
    return f'<div style="margin-bottom:3px">{_escaped(text)}</div>'


def _escaped(text: str) -> str:
    return html.escape(text).replace("\n", "<br>")


def _notice(text: str, links: Mapping[str, str], ink: str, paper: str) -> str:
    anchors = (f'<a href="{to}" style="color:{_LINK}">{html.escape(caption)}</a>' for to, caption in links.items())
    body = _escaped(tr(text)) + ("<br>" + " &nbsp;|&nbsp; ".join(anchors) if links else "")
    cell = f'<td style="color:{ink}; background-color:{paper}">{body}</td>'
    return f'<table width="100%" cellspacing="0" cellpadding="3" style="margin-bottom:2px"><tr>{cell}</tr></table>'
