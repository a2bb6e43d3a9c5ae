"""One call of a function: its inputs as tables in one metric CRS, its settings, and its results as frames."""

from __future__ import annotations

import inspect
import json
import logging
import os
import warnings
from collections import Counter
from collections.abc import Collection, Mapping
from configparser import ConfigParser
from dataclasses import asdict, replace
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas
from pyproj import CRS, Transformer

from ..core import notes
from ..core.assessment import at_these_levels
from ..core.checks.growth.lives import read_hydrograph
from ..core.columns.mapping import Choices, parse_choices
from ..core.errors import InputError
from ..core.formats.tables import prepared
from ..core.inputs.attach import Data
from ..core.language import Text
from ..core.mechanisms.floods import Flood
from ..core.progress import Progress
from ..core.report.results import settings_of, stored
from ..core.settings import Settings
from ..core.table import Table
from ..core.terrain.givenpoints import Marks
from ..core.terrain.raster import RasterFile
from . import crs, keywords, reading
from .writing import to_frame

_FOLDER = Path(__file__).parent
#: A remedy for a milder requirement than the assessment had would fall short.
_MUST_AGREE = ("method", "omega_", "a_", "b_", "n_")


class DikeScanWarning(UserWarning):
    """What the plugin writes in its log as a warning."""


class Run:
    def __init__(self, function: str, arguments: Mapping[str, Any], takes: Collection[str] = ()) -> None:
        """`arguments` are the function's own: its layers, and under `settings` the other keywords, of which it `takes`
        some."""
        self._layers = {name: value for name, value in arguments.items() if name not in ("settings", "columns")}
        self._takes, chosen = takes, arguments.get("settings", {})
        keywords.refuse_unknown(function, chosen, [*self._layers, *takes])
        self.settings = keywords.settings_from(chosen)
        self._choices = self._read_choices(arguments.get("columns"))
        self._warned: set[str] = set()
        self.progress = Progress(info=logging.getLogger("dikescan").info, warn=self._warn).recording()
        self._identity = f"{datetime.now():%Y-%m-%d %H:%M:%S.%f}"
        self._sources: dict[str, reading.Source] = {}
        self._earlier: dict[str, Any] = {}
        #: The first layer with a geometry sets it.
        self._crs: CRS | None = None
        self._has_crs = False

    def _warn(self, message: str) -> None:
        """Once, and at the line of the caller's own code."""
        if message not in self._warned:
            self._warned.add(message)
            frame, depth = inspect.currentframe(), 1
            while frame is not None and frame.f_globals.get("__name__", "").startswith(f"{__name__.split('.')[0]}."):
                frame, depth = frame.f_back, depth + 1
            warnings.warn(str.__str__(message), DikeScanWarning, stacklevel=depth)

    def _read_choices(self, columns: Mapping[str, Any] | str | None) -> dict[str, Choices]:
        if isinstance(columns, Mapping):
            columns = json.dumps({str(keyword).upper(): own for keyword, own in columns.items()}, default=float)
        given = [keyword.upper() for keyword, layer in self._layers.items() if layer is not None]
        return parse_choices(str(columns or ""), given)

    def table(self, keyword: str) -> Table | None:
        return None if self._layers.get(keyword) is None else self.required(keyword)

    def required(self, keyword: str, is_next_step: bool = True) -> Table:
        """In the run's CRS, with the user's choice of columns applied."""
        source = reading.read(keyword, self._layers[keyword], self.progress)
        table = source.table
        if table.has_shapes():
            if not self._has_crs:
                self._choose_crs(source)
            transform = self._transform(table.name, source.crs, towards_metric=True)
            if transform is not None:
                table = replace(table, geometry=[crs.moved_shape(table.name, transform, s) for s in table.shapes()])
        table = prepared(table, keyword.upper(), self.progress, self._choices.get(keyword.upper()))
        self._sources[keyword] = replace(source, table=table) if source.frame is None else source
        return self._in_line_with_earlier_steps(table) if keyword == "input" and is_next_step else table

    def _choose_crs(self, source: reading.Source) -> None:
        bounds = np.array([shape.bounds for shape in source.table.shapes() if shape is not None])
        name, extent = source.table.name, (*bounds[:, :2].min(axis=0), *bounds[:, 2:].max(axis=0))
        own = source.crs or crs.assumed(name, extent, self.progress)
        self._crs, self._has_crs = crs.metric(name, own, extent), True
        if self._crs is not None and self._crs != own:
            self.progress.info(Text("Computing in {authid}.", authid=self._crs.to_string()))

    def _transform(self, name: str, own: CRS | None, towards_metric: bool) -> Transformer | None:
        if self._crs is None or own == self._crs:
            return None
        if own is None:
            self.progress.warn(
                Text("Layer '{name}' has no CRS; {authid} is assumed.", name=name, authid=self._crs.name)
            )
            return None
        return crs.transformer(name, *((own, self._crs) if towards_metric else (self._crs, own)))

    def _in_line_with_earlier_steps(self, table: Table) -> Table:
        self._earlier = stored(table, "settings")
        for name in sorted(self._earlier.keys() & set(self._takes)):
            before, now = self._earlier[name], getattr(self.settings, name)
            if before != now and name.startswith(_MUST_AGREE):
                template = "{upper} was {before} in the run that made the input, and is {now} now."
                self.progress.warn(Text(template, upper=name.upper(), before=before, now=now))
        if "level_offset" not in self._takes:
            return table
        return at_these_levels(table, settings_of(table), self.settings, self.progress)

    def raster(self, keyword: str) -> RasterFile | None:
        given = self._layers.get(keyword)
        if given is None:
            return None
        if not isinstance(given, (str, os.PathLike)):
            raise InputError(
                "{keyword} is a {kind}. Give the path of a raster file.", keyword=keyword, kind=type(given).__name__
            )
        from .raster import open_raster  # the table checks need no rasterio

        raster, own = open_raster(Path(given).stem, os.fspath(given))
        transform = self._transform(raster.name, own, towards_metric=False)
        return raster if transform is None else replace(raster, to_own_crs=partial(crs.moved_points, transform))

    def flood(self) -> Flood | None:
        table = self.table("hydrograph")
        return None if table is None else read_hydrograph(table)

    def marks(self) -> Marks:
        return Marks(*map(self.table, ("landmarks", "outer_toe", "inner_toe", "exit_points")))

    def data(self) -> Data:
        return Data(
            self.table("subsoil"),
            self.raster("aquifer_top"),
            *map(self.table, ("water_levels", "water_level_table", "entry_line", "layers", "crest_curves")),
            *map(self.table, ("outer_profiles", "constants")),
        )

    def frame(self, table: Table, rows_of: str = "", own_shapes: bool = False) -> pandas.DataFrame:
        """`rows_of` is the keyword of the layer that the rows come from, if they do."""
        return to_frame(table, self._crs, self._sources[rows_of] if rows_of else None, own_shapes)

    def checked(self, table: Table, rows_of: str = "input") -> pandas.DataFrame:
        """A check's result. The user's own table gets no stamp, unless it is one of our cross-sections or has one."""
        self.warn_of_gaps(table)
        return self.frame(self.stamped(table) if "cross_section" in table or "run" in table else table, rows_of)

    def warn_of_gaps(self, table: Table) -> None:
        """An empty cell is easily overlooked in a long frame, so the commonest reasons for them are said aloud."""
        reasons = Counter(str(reason) for entries in notes.read(table) for reason in notes.reasons(entries))
        for reason, count in reasons.most_common(3):
            self.progress.warn(f"{count} of {len(table)} rows: {reason}")

    def named(self, table: Table) -> Table:
        """With the run's name, by which a report tells what belongs together."""
        return table.with_columns({"run": self._identity})

    def stamped(self, table: Table, keep_name: bool = False) -> Table:
        """Also with the settings that differ from their default, in this step and in the ones before it."""
        earlier = {name: value for name, value in self._earlier.items() if name not in self._takes}
        own = {name: v for name, v in asdict(self.settings).items() if v == v and v != getattr(Settings, name)}
        table = table if keep_name and "run" in table else self.named(table)
        return table.with_columns({"settings": json.dumps(earlier | own)})

    def summary(self, table: Table) -> pandas.DataFrame:
        """Also with the inputs and the version."""
        inputs = {
            keyword.upper(): Path(given).name if isinstance(given, (str, os.PathLike)) else type(given).__name__
            for keyword, given in self._layers.items()
            if given is not None
        }
        inputs |= {"COLUMNS": json.dumps(self._choices)} if self._choices else {}
        metadata = ConfigParser()
        metadata.read(_FOLDER.parent / "metadata.txt", encoding="utf-8")
        record = {"inputs": json.dumps(inputs, ensure_ascii=False), "version": metadata["general"]["version"]}
        return self.frame(self.stamped(table).with_columns(record))
