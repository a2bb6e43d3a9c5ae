"""Layers whose file says more than QGIS shows of it."""

from __future__ import annotations

from qgis.core import QgsVectorLayer

from ...core.errors import InputError
from ...core.formats.tables import SPREADSHEETS, SUFFIXES, read_table
from ...core.formats.tables.shown import as_in_file, with_names_as_typed
from ...core.progress import Progress
from ...core.table import Table
from .sources import Input

#: A larger file is a program's export, without a row of units, and is not read twice [bytes].
_LARGEST_TYPED = 10**7


def checked_against_file(table: Table, given: Input, progress: Progress) -> Table:
    """For a layer that QGIS has read from a text file or a workbook; any other is returned as it is."""
    path = given.path
    if (
        path is None
        or path.suffix.lower() not in SUFFIXES
        or not path.is_file()
        or path.stat().st_size > _LARGEST_TYPED
    ):
        return table
    try:
        file = read_table(path, sheet=given.layer_name, name=given.name)
    except InputError:
        if path.suffix.lower() in SPREADSHEETS:
            raise
        return table  # its user has told QGIS how to split it
    table = as_in_file(table, file, given.edited, progress)
    return with_names_as_typed(table, file) if given.whole else table


def unlisted_table(given: Input) -> QgsVectorLayer | None:
    """A table that a script wrote into a GeoPackage without entering it in `gpkg_contents`."""
    options = QgsVectorLayer.LayerOptions()
    options.loadDefaultStyle = False
    uri = f"{given.path}|layername={given.layer_name}|option:LIST_ALL_TABLES=YES"
    layer = QgsVectorLayer(uri, given.name, "ogr", options)
    return layer if layer.isValid() else None
