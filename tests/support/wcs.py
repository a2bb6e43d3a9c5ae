"""A stand-in for the AHN's coverage service, on the loopback address."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import numpy as np
from osgeo import gdal, osr

NO_DATA = np.float32(3.4028235e38)
OLD_REFUSAL = b"""<?xml version='1.0' encoding="UTF-8" ?><ServiceExceptionReport version="1.2.0">
<ServiceException code="InvalidParameterValue" locator="width/height">msWCSGetCoverage(): WCS server error.
  Raster size out of range.</ServiceException></ServiceExceptionReport>"""
NEW_REFUSAL = b"""<?xml version="1.0"?><ows:ExceptionReport xmlns:ows="urn:ows" version="2.0.1">
<ows:Exception exceptionCode="NoSuchCoverage"><ows:ExceptionText>COVERAGE=&quot;x&quot; not found</ows:ExceptionText>
</ows:Exception></ows:ExceptionReport>"""


def plane(x, y):
    """Every cell has a height of its own, so that a shift or a flip shows."""
    return 5 + (x - 150_000) / 100 + (y - 450_000) / 1000


def geotiff(levels, left, top, cell=0.5, epsg=28992, kind=gdal.GDT_Float32, no_data=None):
    name, (height, width) = f"/vsimem/reply{threading.get_ident()}.tif", levels.shape
    raster, crs = gdal.GetDriverByName("GTiff").Create(name, width, height, 1, kind), osr.SpatialReference()
    crs.ImportFromEPSG(epsg)
    raster.SetProjection(crs.ExportToWkt())
    raster.SetGeoTransform((left, cell, 0, top, 0, -cell))
    if no_data is not None:
        raster.GetRasterBand(1).SetNoDataValue(no_data)
    raster.WriteRaster(0, 0, width, height, levels.astype("float32").tobytes(), buf_type=gdal.GDT_Float32)
    raster = None
    file = gdal.VSIFOpenL(name, "rb")
    content = bytes(gdal.VSIFReadL(1, gdal.VSIStatL(name).size, file))
    gdal.VSIFCloseL(file)
    gdal.Unlink(name)
    return content


class Coverage(ThreadingHTTPServer):
    """`fault(number, levels, left, top)` may answer in its place: with bytes, or with (status, bytes, headers)."""

    def __init__(self, ground=plane):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.ground, self.fault, self.asked = ground, lambda *_: None, []
        self.url = f"http://127.0.0.1:{self.server_port}/wcs"

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def handle_error(self, *_):
        """A client that cancels hangs up."""


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        pairs = parse_qsl(urlsplit(self.path).query)
        query = {key.upper(): value for key, value in pairs}
        self.server.asked.append(query)
        wanted = {"SERVICE": "WCS", "VERSION": "1.0.0", "REQUEST": "GetCoverage", "COVERAGE": "dtm_05m"}
        if (
            len(pairs) > len(query)
            or not (wanted | {"CRS": "EPSG:28992", "FORMAT": "GEOTIFF"}).items() <= query.items()
        ):
            return self._send(400, NEW_REFUSAL, {})
        left, bottom, right, top = map(float, query["BBOX"].split(","))
        width, height = int(query["WIDTH"]), int(query["HEIGHT"])
        if max(width, height) > 2000:
            return self._send(200, OLD_REFUSAL, {})
        cell = (right - left) / width
        x, y = np.meshgrid(
            left + cell * (np.arange(width) + 0.5), top - (top - bottom) / height * (np.arange(height) + 0.5)
        )
        levels = np.nan_to_num(self.server.ground(x, y), nan=NO_DATA)
        reply = self.server.fault(len(self.server.asked), levels, left, top)
        reply = geotiff(levels, left, top, cell) if reply is None else reply
        return self._send(*((200, reply, {}) if isinstance(reply, bytes) else reply))

    def _send(self, status, content, headers):
        if status:  # else it hangs up
            self.send_response(status)
            for key, value in ({"Content-Length": len(content), "Cache-Control": "max-age=3600"} | headers).items():
                self.send_header(key, str(value))
            self.end_headers()
            self.wfile.write(content)

    def log_message(self, *_):
        pass
