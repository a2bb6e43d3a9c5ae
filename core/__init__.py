"""The calculations. Nothing in here imports QGIS or Qt."""
