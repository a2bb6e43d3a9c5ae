"""A document as one HTML page that fetches nothing. A click on a section shows what the report says of it."""

from __future__ import annotations

import base64
from collections.abc import Iterable
from html import escape

from ...arrays import Array
from ...language import CATALOGUES, language, tr
from .blocks import WIDTH, Block, Cell, Document, Grid, Group, Heading, Key, Map, Paragraph, Picture
from .marks import POINT, Label, Mark, ink_on

_RESOURCES = CATALOGUES.with_name("report")
_NOTHING_FETCHED = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'"
_ANCHORS = {0.0: "start", 0.5: "middle", 1.0: "end"}


def web_page(document: Document) -> str:
    style, script = ((_RESOURCES / name).read_text(encoding="utf-8") for name in ("page.css", "page.js"))
    body = "\n".join(_block(block, document) for block in document.blocks)
    return f"""<!DOCTYPE html>
<html lang="{language()}"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{_NOTHING_FETCHED}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(document.title)}</title><style>{style}</style></head>
<body><nav></nav><main>
{body}
<footer>{escape(document.footer)}</footer></main>
<aside hidden aria-live="polite"><button>{escape(tr("Close"))}</button><div></div></aside>
<script type="module">{script}</script></body></html>
"""


def _block(block: Block, document: Document) -> str:
    if isinstance(block, Heading):
        return f"<h{block.level + 1}>{escape(block.text)}</h{block.level + 1}>"
    if isinstance(block, Paragraph):
        look = f' class="verdict" style="background:{block.fill}"' if block.fill else ' class="small"' * block.small
        return f"<p{look}>{escape(block.text)}</p>"
    if isinstance(block, Grid):
        return _grid(block)
    if isinstance(block, Picture):
        return f'<img alt="{escape(block.description)}" src="{_embedded(block.png, "png")}">'
    if isinstance(block, Key):
        return _svg("key", block.height, map(_mark, block.marks))
    if isinstance(block, Group):
        shows = f' data-shows="{" ".join(map(str, block.sections))}"' if block.sections else ""
        return f"<section{shows}>{''.join(_block(inner, document) for inner in block.blocks)}</section>"
    return _map(block, document.backgrounds.get(block.view))


def _embedded(data: bytes, kind: str) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(data).decode()}"


def _grid(grid: Grid) -> str:
    def cells(row: Iterable[Cell], tag: str) -> str:
        parts = []
        for position, cell in enumerate(row):
            fill = f' style="background:{cell.fill};color:{ink_on(cell.fill)}"' if cell.fill else ""
            text = f"<b>{escape(cell.text)}</b>" if cell.bold else escape(cell.text)
            look = ' class="number"' if position in grid.numeric else ""
            parts.append(f"<{tag}{look}{fill}>{text}</{tag}>")
        return "".join(parts)

    links = [f' data-section="{section}"' if section >= 0 else "" for section in grid.sections] or [""] * len(grid.rows)
    head = f"<thead><tr>{cells(map(Cell, grid.header), 'th')}</tr></thead>" if grid.header else ""
    body = "\n".join(f"<tr{link}>{cells(row, 'td')}</tr>" for link, row in zip(links, grid.cells()))
    return f'<div class="table"><table>{head}<tbody>{body}</tbody></table></div>' if body else ""


def _map(block: Map, background: bytes | None) -> str:
    view, parts = block.view, []
    if background:
        parts.append(f'<image width="{view.width:g}" height="{view.height:g}" href="{_embedded(background, "jpeg")}"/>')
    for target in block.targets:  # under the sections, so that choosing one does not change its colour
        path = "".join(f"M{_points(line)}" for line in target.lines)
        title = f"<title>{escape(target.title)}</title>"
        parts.append(f'<path data-section="{target.section}" tabindex="0" role="button" d="{path}">{title}</path>')
    parts += map(_mark, [*block.marks, *block.furniture])
    hint = f'<p class="small hint">{escape(tr("Click a section to see what decides its class."))}</p>'
    return _svg("map", view.height, parts) + hint


def _svg(kind: str, height: float, parts: Iterable[str]) -> str:
    return f'<svg class="{kind}" viewBox="0 0 {WIDTH:g} {height:g}">{"".join(parts)}</svg>'


def _points(points: Array) -> str:
    return " ".join(f"{x:.2f},{y:.2f}" for x, y in points.tolist())


def _mark(mark: Mark) -> str:
    if isinstance(mark, Label):
        look = f'font-size="{mark.size * POINT:.2f}" fill="{mark.colour}" text-anchor="{_ANCHORS[mark.anchor]}"'
        look += ' font-weight="bold"' * mark.bold + ' class="halo"' * mark.halo
        return f'<text x="{mark.x:.2f}" y="{mark.y:.2f}" {look}>{escape(mark.text)}</text>'
    look = f'fill="{mark.fill or "none"}" stroke="{mark.colour or "none"}" stroke-width="{mark.width:.2f}"'
    look += f' opacity="{mark.opacity:g}"' * (mark.opacity < 1)
    return f'<polyline points="{_points(mark.points)}" {look}/>'
