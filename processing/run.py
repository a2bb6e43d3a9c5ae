"""One run of an algorithm: its inputs as tables in one metric CRS, its settings, and its progress."""

from __future__ import annotations

from collections.abc import Callable
from datetime import datetime
from functools import cache, cached_property
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
)

from ..core.assessment import at_these_levels
from ..core.checks.growth.lives import read_hydrograph
from ..core.columns import typed
from ..core.columns.mapping import Choices, parse_choices, remap
from ..core.errors import InputError
from ..core.formats.tables import prepared
from ..core.inputs.attach import Data
from ..core.language import Text, tr
from ..core.mechanisms.floods import Flood
from ..core.progress import SILENT, Pace, Progress
from ..core.report.results import settings_of, stored
from ..core.settings import Settings
from ..core.table import Table
from ..core.terrain.givenpoints import Marks
from . import compat
from .layers import crs, geopackage, reading, tablefiles
from .layers.raster import RasterSampler
from .layers.sources import Input
from .parameters import MARKS, Layer, Setting
from .start.parts import with_whole_lengths

#: The share of the progress bar that computing takes; writing has the rest.
COMPUTING = 0.96


class Run:
    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
        inputs: dict[str, Input],
    ) -> None:
        self.algorithm, self.parameters, self.context, self.feedback = algorithm, parameters, context, feedback
        self.inputs = inputs
        self._pace = Pace(getattr(algorithm, "TITLE", ""))
        self.progress = Progress(
            self._report,
            self._once(feedback.pushInfo),
            self._once(feedback.pushWarning),
            feedback.isCanceled,
            0.0,
            COMPUTING,
            announce=self._pace.begin,
        ).recording()
        self.earlier: dict[str, Any] = {}
        self.identity = f"{datetime.now():%Y-%m-%d %H:%M:%S.%f}"
        #: Set by the first layer with a geometry that is read.
        self.crs: QgsCoordinateReferenceSystem | None = None

    def _report(self, fraction: float) -> None:
        if 100 * fraction > self.feedback.progress():
            self.feedback.setProgress(100 * fraction)
        if fraction >= COMPUTING:
            self._pace.begin(Text("Writing the results"))
        if words := self._pace.words(self.feedback.progress() / 100):
            self.feedback.setProgressText(tr(words))

    @staticmethod
    def _once(say: Callable[[str], None]) -> Callable[[str], None]:
        """Several steps may read one layer and have the same to say of it."""
        return cache(lambda message: say(tr(message)))

    def given(self, name: str) -> bool:
        value = self.parameters.get(name)
        return not compat.is_null(value) and not (isinstance(value, str) and not value)

    @cached_property
    def settings(self) -> Settings:
        chosen = (parameter for parameter in self.algorithm.PARAMETERS if isinstance(parameter, Setting))
        return Settings(
            **{setting.name.lower(): self._value(setting) for setting in chosen if self.given(setting.name)}
        )

    def _value(self, setting: Setting) -> Any:
        given, asked = self.parameters[setting.name], (self.parameters, setting.name, self.context)
        if setting.limits:
            is_whole = isinstance(setting.default, int)
            as_number = self.algorithm.parameterAsInt if is_whole else self.algorithm.parameterAsDouble
            given = given if isinstance(given, str) else as_number(*asked)
            return typed.number_of(setting.name, given, setting.limits, is_whole)
        text = self.algorithm.parameterAsString(*asked)
        if setting.options:
            return typed.option_of(setting.name, text, setting.options)
        return text if isinstance(getattr(Settings, setting.name.lower()), str) else typed.norm_of(setting.name, text)

    @cached_property
    def _choices(self) -> dict[str, Choices]:
        if not self.given("COLUMNS"):
            return {}
        layers = [p.name for p in self.algorithm.PARAMETERS if isinstance(p, Layer) and self.given(p.name)]
        return parse_choices(self.algorithm.parameterAsString(self.parameters, "COLUMNS", self.context), layers)

    def source(self, name: str) -> reading.Source:
        """As the steps take it, with the user's choice of columns applied."""
        choices, source = self._choices.get(name), self._read(name)
        table = prepared(source.table, name, self.progress, choices)
        if name == "TRAJECTORY" and (lines := self.algorithm.all_lines) is not None:
            everything = reading.read_layer(lines, table.name, self._towards_metric(lines, table.name), SILENT).table
            table = with_whole_lengths(table, remap(everything, choices or {}), self.progress)
        if name == "INPUT":
            self.earlier = stored(source.table, "settings")
            self._compare_settings()
            if any(parameter.name == "LEVEL_OFFSET" for parameter in self.algorithm.PARAMETERS):
                table = at_these_levels(table, settings_of(table), self.settings, self.progress.part(0.0, 0.0))
        return reading.with_table(source, table)

    def _read(self, name: str) -> reading.Source:
        if str(self.parameters.get(name)).lower().endswith(".prfl"):
            raise InputError(
                "{name}: a .prfl file is no layer. Run 'importprofiles' on it, and give the result.", name=name
            )
        described = self.inputs.get(name)
        source = described and self._open(name, described)
        if described is None or (source is None and described.provider != "text"):
            raise InputError(
                "{name}: '{get}' cannot be opened as a layer. Check the path.", name=name, get=self.parameters.get(name)
            )
        if described.path and described.whole and reading.is_plain_table(described.path, source, described.provider):
            return reading.read_plain_table(described.path, described.name, described.layer_name, name, self.progress)
        if described.path and geopackage.is_geopackage(described.path):
            geopackage.check_format(described.path)
        read = reading.read_layer(source, described.name, self._towards_metric(source, described.name), self.progress)
        return reading.with_table(read, tablefiles.checked_against_file(read.table, described, self.progress))

    def _open(self, name: str, described: Input) -> Any:
        if described.provider == "unlisted":
            return tablefiles.unlisted_table(described)
        is_text = described.provider == "text"
        return None if is_text else self.algorithm.parameterAsSource(self.parameters, name, self.context)

    def _towards_metric(self, source: Any, name: str) -> QgsCoordinateTransform | None:
        """The first layer with geometries sets the CRS of the run."""
        if not reading.has_geometry(source) or source.featureCount() == 0:
            return None
        own = source.sourceCrs()
        if self.crs is None:
            extent = crs.extent_of(source)
            own = own if own.isValid() else crs.assumed(name, extent, self.progress)
            self.crs = crs.metric(name, own, extent, self.context.transformContext())
            if self.crs != own:
                self.progress.info(Text("Computing in {authid}.", authid=self.crs.authid()))
        return self._transform(name, own, towards_metric=True)

    def _compare_settings(self) -> None:
        """A remedy for a milder requirement than the assessment had would fall short."""
        own = {p.name.lower() for p in self.algorithm.PARAMETERS if isinstance(p, Setting)}
        for name in sorted(own & set(self.earlier)):
            before, now = self.earlier[name], getattr(self.settings, name)
            if before != now and name.startswith(("method", "omega_", "a_", "b_", "n_")):
                self.progress.warn(
                    Text(
                        "{upper} was {before} in the run that made the input, and is {now} now.",
                        upper=name.upper(),
                        before=before,
                        now=now,
                    )
                )

    def _transform(
        self, name: str, own: QgsCoordinateReferenceSystem, towards_metric: bool
    ) -> QgsCoordinateTransform | None:
        if self.crs is None or not self.crs.isValid() or own == self.crs:
            return None
        if not own.isValid():
            self.progress.warn(
                Text("Layer '{name}' has no CRS; {authid} is assumed.", name=name, authid=self.crs.authid())
            )
            return None
        pair = (own, self.crs) if towards_metric else (self.crs, own)
        return QgsCoordinateTransform(*pair, self.context.transformContext())

    def layer(self, name: str) -> Any:
        """The layer itself, for an algorithm that runs on the main thread."""
        value = self.parameters[name]
        value = value.source if isinstance(value, QgsProcessingFeatureSourceDefinition) else value
        layer = self.algorithm.parameterAsLayer({name: value}, name, self.context)
        if layer is None:
            raise InputError("{name}: '{value}' cannot be opened as a layer. Check the path.", name=name, value=value)
        return layer

    def optional_source(self, name: str) -> reading.Source | None:
        return self.source(name) if self.given(name) else None

    def table(self, name: str) -> Table | None:
        source = self.optional_source(name)
        return source.table if source else None

    def raster(self, name: str) -> RasterSampler | None:
        if not self.given(name):
            return None
        if name not in self.inputs:
            raise InputError(
                "{name}: '{parameters}' cannot be opened as a raster. Check the path.",
                name=name,
                parameters=self.parameters[name],
            )
        described = self.inputs[name]
        if described.provider != "gdal":
            raise InputError(
                "Raster '{layer}' is a web service. Export the area as a GeoTIFF, and use that.", layer=described.name
            )
        transform = self._transform(described.name, described.crs, towards_metric=False)
        return RasterSampler(described.name, described.uri, transform, described.no_data)

    def flood(self) -> Flood | None:
        return read_hydrograph(self.source("HYDROGRAPH").table) if self.given("HYDROGRAPH") else None

    def marks(self) -> Marks:
        return Marks(*(self.table(parameter.name) for parameter in MARKS))

    def data(self) -> Data:
        return Data(
            self.table("SUBSOIL"),
            self.raster("AQUIFER_TOP"),
            self.table("WATER_LEVELS"),
            self.table("WATER_LEVEL_TABLE"),
            self.table("ENTRY_LINE"),
            self.table("LAYERS"),
            self.table("CREST_CURVES"),
            self.table("OUTER_PROFILES"),
            self.table("CONSTANTS"),
        )
