"""Running algorithms through QGIS's registry, and making and reading layers."""

import numpy as np
from dikescan.processing.compat import is_null
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsFeature,
    QgsFeatureRequest,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingUtils,
    QgsProject,
    QgsVectorLayer,
)

from . import shared

MEMORY = "TEMPORARY_OUTPUT"


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.warnings, self.errors, self.steps = [], [], []
        self.progressChanged.connect(self.steps.append)

    def pushWarning(self, text):
        self.warnings.append(text)

    def reportError(self, text, fatalError=False):
        self.errors.append(text)


class Failed(Exception):
    pass


def run(name, feedback=None, **parameters):
    """The outputs as layers. `OUTPUT` goes to memory unless it is given."""
    algorithm = QgsApplication.processingRegistry().createAlgorithmById(name if ":" in name else f"dikescan:{name}")
    parameters = {key: str(value) if hasattr(value, "parts") else value for key, value in parameters.items()}
    if algorithm.parameterDefinition("OUTPUT"):
        parameters.setdefault("OUTPUT", MEMORY)
    context, feedback = QgsProcessingContext(), feedback or Log()
    context.setProject(QgsProject.instance())
    valid, message = algorithm.checkParameterValues(parameters, context)
    results, done = algorithm.run(parameters, context, feedback) if valid else ({}, False)
    if not done:
        raise Failed(message or " ".join(feedback.errors))
    for key, value in results.items():
        if key.startswith(("OUT", "POINTS")) or (":" in key and "VERDICT" not in key):
            results[key] = context.takeResultLayer(QgsProcessingUtils.mapLayerFromString(value, context).id())
    return results


def assess(**parameters):
    outputs = ("OUT_SECTIONS", "OUT_CROSS_SECTIONS", "OUT_PIPELINES", "OUT_SUMMARY")
    return run("assess", **dict.fromkeys(outputs, MEMORY) | parameters)


def case_48_1(**changes):
    folder = shared("data/48-1")
    files = {"TRAJECTORY": "trajectory.geojson", "DEM": "dem.tif", "SUBSOIL": "made_up_subsoil.csv"}
    files |= {key: f"made_up_{key.lower()}.geojson" for key in ("WATER_LEVELS", "PIPELINES", "WELLS")}
    return {
        k: v for k, v in ({key: str(folder / file) for key, file in files.items()} | changes).items() if v is not None
    }


def column(layer, name):
    cells = [None if is_null(feature[name]) else feature[name] for feature in layer.getFeatures()]
    return np.array(cells, dtype=float if layer.fields().field(name).isNumeric() else object)


def rows(layer):
    names = layer.fields().names()
    return [{n: None if is_null(f[n]) else f[n] for n in names} for f in layer.getFeatures()]


def layer(kind, attributes, shapes, crs="EPSG:28992"):
    """A memory layer from WKT. A single value stands for every feature."""
    attributes = {k: v if isinstance(v, list) else [v] * len(shapes) for k, v in attributes.items()}
    fields = "".join(f"&field={k}:{'string' if isinstance(v[0], str) else 'double'}" for k, v in attributes.items())
    made = QgsVectorLayer(f"{kind}?{fields[1:]}", "made", "memory")
    made.setCrs(QgsCoordinateReferenceSystem(crs))
    for number, shape in enumerate(shapes):
        feature = QgsFeature(made.fields())
        feature.setAttributes([values[number] for values in attributes.values()])
        if shape:
            feature.setGeometry(QgsGeometry.fromWkt(shape))
        assert made.dataProvider().addFeature(feature)
    return made


def changed(source, crs=None, reverse=False):
    """A copy in another CRS, or drawn the other way."""
    original = QgsVectorLayer(source) if isinstance(source, str) else source
    target = QgsCoordinateReferenceSystem(crs) if crs else original.crs()
    copy = original.materialize(QgsFeatureRequest())
    transform = QgsCoordinateTransform(original.crs(), target, QgsProject.instance())
    for feature in list(copy.getFeatures()):
        geometry = QgsGeometry(feature.geometry().constGet().reversed()) if reverse else feature.geometry()
        geometry.transform(transform)
        copy.dataProvider().changeGeometryValues({feature.id(): geometry})
    copy.setCrs(target)
    copy.updateExtents()
    return copy
