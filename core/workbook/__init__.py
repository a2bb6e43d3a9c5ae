"""An engineer's workbook: sections, exit points and scenarios in tables of their own, linked by ids.

`Workbook` turns those links into chainage along the dike line, which is how every step places its data. Where there
is no terrain, each exit point becomes a cross-section with its own distances.
"""

from .book import Workbook
from .distances import has_distances
from .rows import exit_rows, with_exit_places

__all__ = ["Workbook", "exit_rows", "has_distances", "with_exit_places"]
