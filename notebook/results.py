"""What the functions give that have more than one table to give."""

from __future__ import annotations

from dataclasses import dataclass, fields
from os import PathLike
from typing import TYPE_CHECKING, Union

from geopandas import GeoDataFrame
from pandas import DataFrame

if TYPE_CHECKING:
    from typing import TypeAlias

#: A frame, or the path of a vector file, a CSV file or a spreadsheet.
Layer: TypeAlias = Union[DataFrame, str, PathLike]
RasterPath: TypeAlias = Union[str, PathLike]


@dataclass(frozen=True, repr=False, eq=False)
class _Tables:
    def __repr__(self) -> str:
        tables = {field.name: getattr(self, field.name) for field in fields(self)}
        sizes = ", ".join(f"{name}: {len(table)} rows" for name, table in tables.items() if table is not None)
        return f"<{type(self).__name__} with {sizes}>"


@dataclass(frozen=True, repr=False, eq=False)
class Assembly(_Tables):
    sections: GeoDataFrame
    cross_sections: GeoDataFrame
    summary: DataFrame

    @property
    def verdict(self) -> str:
        """The conclusion on each trajectory, in words."""
        return "\n".join(self.summary["conclusion"])


@dataclass(frozen=True, repr=False, eq=False)
class Assessment(Assembly):
    scenarios: GeoDataFrame
    exits: GeoDataFrame
    slip_surfaces: GeoDataFrame
    #: Both are None when no pipelines were given.
    pipelines: GeoDataFrame | None
    craters: GeoDataFrame | None


@dataclass(frozen=True, repr=False, eq=False)
class PipelineCheck(_Tables):
    cross_sections: GeoDataFrame
    pipelines: GeoDataFrame


@dataclass(frozen=True, repr=False, eq=False)
class Measures(_Tables):
    measures: DataFrame
    screens: GeoDataFrame
    wells: GeoDataFrame
    berms: GeoDataFrame
    totals: DataFrame


@dataclass(frozen=True, repr=False, eq=False)
class Profiles(_Tables):
    profiles: DataFrame
    designs: DataFrame
