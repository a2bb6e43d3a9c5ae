"""Files that describe the subsoil, read as layer tables in RD New."""

CRS = "EPSG:28992"
