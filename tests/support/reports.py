"""Small results to report on, and what a report says."""

from dikescan.core.assessment import Case, assess
from dikescan.core.report.document.blocks import Cell, Grid, Heading, Paragraph, flat
from dikescan.core.report.results import Results
from dikescan.core.settings import Settings

from .cases import dike


def results(length=300.0, others=None, settings=None, line=None, **changes):
    chosen = Settings(**{"method": "design", "land_side": "right", "spacing": 100.0} | (settings or {}))
    done = assess(Case(line or dike(length, **changes), other_results=others), chosen)
    return Results(done.assembled.sections, done.assembled.summary, done.assembled.cross_sections, done.scenarios)


def rows_of(grid):
    return [[cell.text if isinstance(cell, Cell) else cell for cell in row] for row in grid.rows]


def texts_of(blocks):
    found = []
    for block in flat(blocks):
        if isinstance(block, (Heading, Paragraph)):
            found.append(block.text)
        elif isinstance(block, Grid) and block.rows:
            found += [*block.header, *(text for row in rows_of(block) for text in row)]
    return found


def grid_under(blocks, heading):
    """The first table after the last heading of this name, as rows."""
    blocks = list(flat(blocks))
    start = max(n for n, block in enumerate(blocks) if isinstance(block, Heading) and block.text.startswith(heading))
    return rows_of(next(block for block in blocks[start:] if isinstance(block, Grid)))
