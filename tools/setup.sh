#!/bin/sh
# Installs QGIS and the development tools on Debian 12 or 13, and makes the checkout importable as `dikescan`.
set -eu
venv=$1
root=$(pwd)
packages="qgis python3-qgis qgis-providers python3-numpy python3-scipy python3-shapely python3-gdal python3-venv
python3-matplotlib python3-psutil python3-dill xvfb xauth fonts-dejavu-core ca-certificates git"

missing=""
for package in $packages; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing="$missing $package"
done
if [ -n "$missing" ]; then
    [ "$(id -u)" = 0 ] && sudo="" || sudo=sudo
    $sudo apt-get update
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends $missing
fi

/usr/bin/python3 -m venv --system-site-packages "$venv"
"$venv/bin/pip" install --quiet -r tools/requirements.txt
# Without its dependencies, so that pip cannot put another numpy over QGIS's.
"$venv/bin/pip" install --quiet --no-deps 'openturns>=1.25,<1.28' pyslope==1.4.0
"$venv/bin/pip" install --quiet colour plotly tqdm  # all that pyslope needs to compute

mkdir -p "$venv/source"
ln -sfn "$root" "$venv/source/dikescan"
site=$("$venv/bin/python" -P -c 'import sysconfig; print(sysconfig.get_path("purelib"))')
(cd "$venv/source" && pwd) > "$site/dikescan.pth"
printf '#!/bin/sh\nexec "%s/python" -P -m dikescan "$@"\n' "$(cd "$venv/bin" && pwd)" > "$venv/bin/dikescan"
chmod +x "$venv/bin/dikescan"
