#!/bin/sh
# Runs the README's two commands on the committed tree, in a Debian 13 (QGIS 3.40) that has only git and make.
# It needs root. The tree is kept for the next run; remove it to start afresh.
set -eu
tree=$1
if [ ! -x "$tree/usr/bin/git" ]; then
    command -v debootstrap >/dev/null || apt-get install -y debootstrap
    mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | head -n 1)
    mkdir -p "$tree"
    debootstrap --variant=minbase --include=git,make,ca-certificates trixie "$tree" "$mirror"
fi
# The tree reaches packages the way that this machine does.
for file in /etc/resolv.conf /etc/hosts /etc/pip.conf /etc/apt/apt.conf.d/*prox* "${PIP_CERT:-}" "${SSL_CERT_FILE:-}"; do
    [ ! -f "$file" ] || cp --parents --dereference --remove-destination "$file" "$tree"
done
rm -rf "$tree/check"
git clone --quiet . "$tree/check/main"
[ ! -d ../shared ] || cp -rL ../shared "$tree/check/shared"
# The mounts end with the namespace.
unshare --mount sh -ec 'mount -t proc proc "$1/proc"; mount --rbind /dev "$1/dev"
    exec chroot "$1" env PATH=/usr/sbin:/usr/bin:/sbin:/bin sh -c "cd /check/main && make demo && make test"' sh "$tree"
