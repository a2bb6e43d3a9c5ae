"""Where a run's results go, and how they are loaded."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeatureSink,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProperty,
)

from ..core import notes
from ..core.language import Text, listed, marked, tr
from ..core.progress import Progress
from ..core.table import Table
from . import compat
from .layers import geopackage
from .layers.disk import dialect, refusals, targets
from .layers.disk.faults import gdal_quiet
from .layers.disk.inputs import Read
from .layers.disk.tables import add_rows, write_table
from .layers.staging import Staging
from .layers.writing import Result
from .maps import styles
from .parameters import Output
from .run import COMPUTING, Run
from .stamps import stamped


class Outputs:
    """Checks the destinations before any work is done, and writes to them when all of it is."""

    def __init__(self, run: Run, read: Sequence[Read] = ()) -> None:
        """No output may replace what is `read`."""
        self._run = run
        self._outputs = [p for p in run.algorithm.PARAMETERS if isinstance(p, Output) and run.given(p.name)]
        given = {output.name: targets.parse(output.name, self._destination(output)) for output in self._outputs}
        self._targets = targets.with_layers(
            {name: target for name, target in given.items() if target is not None},
            {output.name: output.style or output.name.lower() for output in self._outputs},
        )
        for name, target in self._targets.items():
            refusals.check(name, target, read)
        # A dialog gives a definition for a destination, and a script or a command line a path.
        self._dialects = {
            name: dialect.choose(
                (file.path for file in read), isinstance(run.parameters[name], QgsProcessingOutputLayerDefinition)
            )
            for name, target in self._targets.items()
            if target.kind == ".csv"
        }

    def _destination(self, output: Output) -> str:
        value = self._run.parameters[output.name]
        if isinstance(value, QgsProcessingOutputLayerDefinition):
            if value.useRemapping():  # appending to a layer that exists
                return ""
            value = value.sink
        if isinstance(value, QgsProperty):
            value = value.valueAsString(self._run.context.expressionContext())[0]
        return str(value)

    def write(self, results: Mapping[str, Result | str]) -> dict[str, Any]:
        self._run.progress.reach(1.0)
        written: dict[str, Any] = {name: value for name, value in results.items() if isinstance(value, str)}
        tables = [
            (output, replace(result, table=stamped(self._run, output, result.table)).with_users_columns())
            for output in self._outputs
            if isinstance(result := results.get(output.name), Result)
        ]
        progress, files = replace(self._run.progress, start=COMPUTING, end=1.0), {}
        with Staging() as staging:
            for number, (output, result) in enumerate(tables):
                share = progress.part(number / len(tables), (number + 1) / len(tables))
                if output.name in self._targets:
                    files[output.name] = self._to_file(output, result, staging, share)
                else:
                    written[output.name] = self._to_sink(output, result, share)
            progress.reach(1.0)
            staging.commit()
        written |= {name: targets.address(replace(self._targets[name], path=path)) for name, path in files.items()}
        for number, (output, result) in enumerate(tables):
            self._report(output, result.table)
            self._load(output, written[output.name], len(tables) - number)
        return written

    def files(self, written: Mapping[str, Any]) -> list[str]:
        """Of what `write` returned, the addresses of the layers in files."""
        return [written[name] for name in self._targets if name in written]

    def _report(self, output: Output, table: Table) -> None:
        if "status" not in table or output.style in ("exits", "scenarios"):
            return
        counts = Counter(table["status"].tolist())
        self._run.progress.info(
            Text(
                "{label}: {counts} ok, {counts_2} with a warning, {counts_3} without a result.",
                label=marked(output.label),
                counts=counts[notes.OK],
                counts_2=counts[notes.WARNING],
                counts_3=counts[notes.NO_RESULT],
            )
        )
        reasons = Counter(reason for entries in notes.read(table) for reason in notes.reasons(entries))
        for reason, _ in reasons.most_common(3):
            self._run.progress.warn(listed([reason.shown()]))

    @property
    def _crs(self) -> QgsCoordinateReferenceSystem:
        return self._run.crs or QgsCoordinateReferenceSystem()

    def _to_file(self, output: Output, result: Result, staging: Staging, progress: Progress) -> Path:
        """Returns the file to open once it is committed."""
        target, value = self._targets[output.name], self._run.parameters[output.name]
        options = value.createOptions if isinstance(value, QgsProcessingOutputLayerDefinition) else {}
        place, chosen = staging.place_for(target.path), self._dialects.get(output.name, dialect.POINT)
        staged = write_table(result, place, target.layer, self._crs, progress, options, chosen)
        if geopackage.is_geopackage(staged):
            with gdal_quiet():
                looks = styles.to_store(target.layer, output.style, list(result.table.columns))
                geopackage.finish(staged, target.layer, looks)
        return target.path.with_name(staged.name)

    def _to_sink(self, output: Output, result: Result, progress: Progress) -> str:
        """A layer in memory or in a database, or one that is appended to. Returns its address."""
        run, (fields, columns) = self._run, result.columns()
        shape, flags = (result.wkb_type, result.crs(self._crs)), QgsFeatureSink.SinkFlag.RegeneratePrimaryKey
        try:
            sink, uri = run.algorithm.parameterAsSink(run.parameters, output.name, run.context, fields, *shape, flags)
        except QgsProcessingException as error:
            raise OSError(str(error)) from None
        try:
            add_rows(sink, result, fields, columns, progress)
        finally:
            del sink
        if run.context.temporaryLayerStore().mapLayer(uri) is not None:
            styles.apply(QgsProcessingUtils.mapLayerFromString(uri, run.context), output.style)
        return str(uri)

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
