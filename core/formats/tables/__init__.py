"""From a user's file or layer to a `Table` that the steps can read.

`read_table` reads a text file or a workbook. `prepared` is for every table that a user gives, whatever it came from.
"""

from .files import SPREADSHEETS, SUFFIXES, read_table, sheet_for
from .hrd import is_hrd
from .roles import prepared

__all__ = ["SPREADSHEETS", "SUFFIXES", "is_hrd", "prepared", "read_table", "sheet_for"]
