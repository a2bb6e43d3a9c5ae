#!/bin/sh
# `setup.sh VENV demo|test|benchmark` installs what that target needs beyond the one before it, on Debian 12 or 13.
set -eu
venv=$1

debian() {
    missing=""
    for package in "$@"; do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing="$missing $package"
    done
    [ -n "$missing" ] || return 0
    [ "$(id -u)" = 0 ] && sudo="" || sudo=sudo
    $sudo apt-get update
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends $missing
}

# Debian's packages are not pip's to judge, and it would report their unmet wishes as errors.
pip_install() {
    "$venv/bin/python" -P -m pip install --quiet --no-warn-conflicts --disable-pip-version-check "$@"
}

# Makes the checkout importable as `dikescan`, and gives it its command.
link_checkout() {
    mkdir -p "$venv/source"
    ln -sfn "$(pwd)" "$venv/source/dikescan"
    site=$("$venv/bin/python" -P -c 'import sysconfig; print(sysconfig.get_path("purelib"))')
    (cd "$venv/source" && pwd) > "$site/dikescan.pth"
    printf '#!/bin/sh\nexec "%s/python" -P -m dikescan "$@"\n' "$(cd "$venv/bin" && pwd)" > "$venv/bin/dikescan"
    chmod +x "$venv/bin/dikescan"
}

case $2 in
demo)
    debian python3-qgis qgis-providers python3-numpy python3-scipy python3-shapely python3-gdal python3-matplotlib \
        fonts-dejavu-core
    /usr/bin/python3 -m venv --system-site-packages --without-pip "$venv"
    link_checkout
    ;;
test)
    # geopandas and rasterio come from Debian, and the programs that we compare with without their dependencies, so
    # that pip puts no other numpy, shapely or pyproj over QGIS's. What else they need is in requirements.txt.
    debian qgis xvfb xauth python3-venv ca-certificates git python3-geopandas python3-rasterio \
        python3-psutil python3-dill python3-lxml gdal-bin
    /usr/bin/python3 -m venv --system-site-packages "$venv"
    mkdir -p "$venv/share"
    ln -sfn /usr/share/proj "$venv/share/proj"  # where pyproj looks
    pip_install -r tools/requirements.txt
    pip_install --no-deps 'openturns>=1.25,<1.28' d-geolib==2.9.1 pygef==0.14.1 gef-file-to-map==1.0.1
    ;;
benchmark)
    # All that pyslope needs to compute; it also asks for a web server.
    pip_install --no-deps pyslope==1.4.0
    pip_install colour plotly tqdm
    ;;
*)
    echo "usage: setup.sh VENV demo|test|benchmark" >&2
    exit 2
    ;;
esac
