"""Where a run's results go, and how they are loaded."""

from __future__ import annotations

import os
import re
import sqlite3
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeatureSink,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProperty,
    QgsVectorLayer,
)

from ..core import notes
from ..core.errors import InputError
from ..core.language import Text, listed, tr
from ..core.progress import Progress
from ..core.table import Table
from . import compat
from .layers import geopackage
from .layers.staging import Staging
from .layers.writing import BATCH, Result
from .maps import styles
from .parameters import Output
from .run import COMPUTING, Run
from .stamps import stamped

_DATABASE = re.compile(r"ogr:dbname='(.*?)' table=\"(.*?)\"")
_ADVICE = Text("Check the disk's free space, and close the file in other programs. Earlier results are unharmed.")
_NOT_A_FILE = re.compile(r"TEMPORARY_OUTPUT$|\w{2,}:")


@dataclass(frozen=True)
class _Target:
    path: Path | None = None
    layer: str = ""  # empty when the output is the whole file


def _target(value: Any) -> _Target:
    if isinstance(value, QgsProcessingOutputLayerDefinition):
        if value.useRemapping():  # appending to a layer that exists
            return _Target()
        value = value.sink
    text = str(value.staticValue() or "") if isinstance(value, QgsProperty) else str(value)
    database = _DATABASE.match(text)
    if database:
        return _Target(Path(database[1].replace("\\'", "'")).resolve(), database[2])
    if not text or _NOT_A_FILE.match(text):
        return _Target()
    path, _, layer = text.partition("|layername=")
    return _Target(Path(path if Path(path).suffix else f"{path}.gpkg").resolve(), layer)


class Outputs:
    """Checks the destinations before any work is done, and writes to them when all of it is."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._outputs = [p for p in run.algorithm.PARAMETERS if isinstance(p, Output) and run.given(p.name)]
        self._targets = {output.name: _target(run.parameters[output.name]) for output in self._outputs}
        sharing = Counter(target.path for target in self._targets.values() if target.path)
        for output in self._outputs:
            path, layer = self._targets[output.name].path, self._targets[output.name].layer
            if path is None:
                continue
            if sharing[path] > 1 and not layer:
                if not geopackage.is_geopackage(path):
                    raise InputError(
                        "Several outputs go to '{file}'. Give each its own file, or use a GeoPackage.", file=path.name
                    )
                self._targets[output.name] = _Target(path, output.style)
            self._check(output.name, path, self._targets[output.name].layer)

    def _check(self, name: str, path: Path, layer: str) -> None:
        for given in self._run.inputs.values():
            if given.path == path and (not layer or layer == (given.layer_name or given.name)):
                raise InputError(
                    "{name} would overwrite the input layer '{layer}'. Choose another file.",
                    name=name,
                    layer=given.name,
                )
        if not path.parent.is_dir() or path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
            raise InputError(
                "{name} cannot be written to '{path}'. Choose a file in a folder that you may write to.",
                name=name,
                path=path,
            )

    def write(self, results: Mapping[str, Result | str]) -> dict[str, Any]:
        self._run.progress.reach(1.0)
        written: dict[str, Any] = {name: value for name, value in results.items() if isinstance(value, str)}
        tables = [
            (output, result) for output in self._outputs if isinstance(result := results.get(output.name), Result)
        ]
        tables = [
            (output, replace(result, table=stamped(self._run, output, result.table))) for output, result in tables
        ]
        progress = replace(self._run.progress, start=COMPUTING, end=1.0)
        try:
            with Staging() as staging, _gdal_quiet():
                for number, (output, result) in enumerate(tables):
                    share = progress.part(number / len(tables), (number + 1) / len(tables))
                    written[output.name] = self._write(output, result, staging, share)
                progress.reach(1.0)
                staging.commit()
        except (OSError, sqlite3.Error, QgsProcessingException) as error:
            raise InputError(
                "The results could not be written: {error}. {advice}", error=error, advice=_ADVICE
            ) from None
        for number, (output, result) in enumerate(tables):
            self._report(output, result.table)
            self._load(output, written[output.name], len(tables) - number)
        return written

    def _report(self, output: Output, table: Table) -> None:
        if "status" not in table or output.style in ("exits", "scenarios"):
            return
        counts = Counter(table["status"].tolist())
        self._run.progress.info(
            Text(
                "{label}: {counts} ok, {counts_2} with a warning, {counts_3} without a result.",
                label=output.label,
                counts=counts[notes.OK],
                counts_2=counts[notes.WARNING],
                counts_3=counts[notes.NO_RESULT],
            )
        )
        reasons = Counter(reason for entries in notes.read(table) for reason in notes.reasons(entries))
        for reason, _ in reasons.most_common(3):
            self._run.progress.warn(listed([reason.shown()]))

    def _write(self, output: Output, result: Result, staging: Staging, progress: Progress) -> str:
        """Returns the address that the layer has once it is committed."""
        run, target = self._run, self._targets[output.name]
        value = run.parameters[output.name]
        staged = None if target.path is None else staging.place_for(target.path, keep_layers=bool(target.layer))
        if staged is not None:
            options = value.createOptions if isinstance(value, QgsProcessingOutputLayerDefinition) else {}
            quoted = str(staged).replace("\\", "/").replace("'", "\\'")
            in_database = f"ogr:dbname='{quoted}' table=\"{target.layer}\"" + (
                " (geom)" if result.table.geometry else ""
            )
            value = QgsProcessingOutputLayerDefinition(in_database if target.layer else str(staged))
            value.createOptions = {"fileEncoding": "UTF-8", **options}
        fields, columns = result.columns()
        shape = (result.wkb_type, result.crs(run.crs or QgsCoordinateReferenceSystem()))
        flags = QgsFeatureSink.SinkFlag.RegeneratePrimaryKey
        sink, uri = run.algorithm.parameterAsSink({output.name: value}, output.name, run.context, fields, *shape, flags)
        try:
            for number, batch in enumerate(result.features(fields, columns)):
                progress.reach(number * BATCH / len(result.table))
                if not sink.addFeatures(batch, QgsFeatureSink.Flag.FastInsert):
                    raise OSError(sink.lastError())
        finally:
            del sink  # closes the file
        if staged is None:
            if run.context.temporaryLayerStore().mapLayer(uri) is not None:
                styles.apply(QgsProcessingUtils.mapLayerFromString(uri, run.context), output.style)
            return str(uri)
        _verify(uri, len(result.table))
        if geopackage.is_geopackage(staged):
            name = target.layer or staged.stem
            geopackage.finish(staged, name, styles.to_store(name, output.style, fields.names()))
        return f"{target.path}|layername={target.layer}" if target.layer else str(target.path)

    def _load(self, output: Output, uri: str, order: int) -> None:
        context, value = self._run.context, self._run.parameters[output.name]
        if not isinstance(value, QgsProcessingOutputLayerDefinition) or value.destinationProject is None:
            return
        if not context.willLoadLayerOnCompletion(uri):
            name = value.destinationName or tr(output.label)
            context.addLayerToLoadOnCompletion(
                uri, QgsProcessingContext.LayerDetails(name, value.destinationProject, output.name)
            )
        details = context.layerToLoadOnCompletionDetails(uri)
        details.forceName = True
        details.setPostProcessor(styles.post_processor(output.style))
        compat.set_sort_key(details, order)


@contextmanager
def _gdal_quiet() -> Iterator[None]:
    """QGIS asks GDAL for the spatial index of tables without geometry, and GDAL prints an error for it."""
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    try:
        yield
    finally:
        gdal.PopErrorHandler()


def _verify(uri: str, rows: int) -> None:
    """A sink does not report what goes wrong as it closes, and that is when a full disk shows."""
    layer = QgsVectorLayer(uri, "", "ogr")
    if rows and (not layer.isValid() or layer.featureCount() != rows):
        raise OSError(Text("'{file}' did not take all {rows} rows", file=Path(uri.partition("|")[0]).name, rows=rows))
