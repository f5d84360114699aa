#!/usr/bin/env bash
# unpack-packages.sh FOLDER server|pip
#
# Downloads Debian's packages with apt and unpacks them into FOLDER, which needs no root.
#   server  PostgreSQL, PostGIS, PL/Python, NumPy, SciPy and the libraries that the machine lacks.
#           FOLDER/bin then has PostgreSQL's programs, each wrapped in the settings that it needs.
#   pip     FOLDER/pip.whl, for a Python that cannot put pip into a virtual environment by itself.
set -euo pipefail
folder=$1
wanted=$2
oldest_postgres=15

fail() {
    printf '%s\n' "$@" >&2
    exit 1
}

mkdir -p "$folder"
if command -v flock >/dev/null; then
    exec 9>"$folder/lock"
    flock 9
fi
case $wanted in
server) [ ! -d "$folder/bin" ] || exit 0 ;;
pip) [ ! -e "$folder/pip.whl" ] || exit 0 ;;
esac

# Made apart, so that an interrupted run is never taken for a finished one.
work=$folder/unfinished
rm -rf "$work"
mkdir -p "$work"/{lists/partial,cache/archives/partial,root,bin}
trap 'rm -rf "$work"' EXIT
own_apt=(-o "Dir::State::Lists=$work/lists" -o "Dir::Cache=$work/cache" -o Debug::NoLocking=true
    -o "Dir::Cache::Archives=$work/cache/archives")

unpack() {
    echo "Downloading $*, and what they need"
    # Even those that are installed: PostgreSQL finds its extensions only beside its own programs.
    apt-get "${own_apt[@]}" install -qq --yes --download-only --reinstall --no-install-recommends "$@" ||
        fail "apt could not download: $*" "Check the network, or name an existing server with WADATI_DB."
    for package in "$work"/cache/archives/*.deb; do
        dpkg-deb --extract "$package" "$work/root"
    done
}

apt-get "${own_apt[@]}" update -qq 2>"$work/update.log" || cat "$work/update.log"

if [ "$wanted" = pip ]; then
    unpack python3-pip-whl
    mv "$work"/root/usr/share/python-wheels/pip-*.whl "$folder/pip.whl"
    exit
fi

major=$(apt-cache "${own_apt[@]}" depends postgresql | sed -n 's/.* postgresql-\([0-9][0-9]*\)$/\1/p' | tail -n 1) || true
[ "${major:-0}" -ge $oldest_postgres ] ||
    fail "apt offers no PostgreSQL $oldest_postgres or later. Use Debian 12 or Ubuntu 24.04 or later, or set WADATI_DB."
unpack "postgresql-$major" "postgresql-client-$major" "postgresql-plpython3-$major" \
    "postgresql-$major-postgis-3" "postgresql-$major-postgis-3-scripts" python3-numpy python3-scipy

# What the packages' own scripts would have done.
ln -sf postgis-3.control "$work/root/usr/share/postgresql/$major/extension/postgis.control"

cat >"$work/bin/.wrapper" <<'WRAPPER'
#!/bin/sh
root=$(cd "$(dirname "$0")/../root" && pwd)
for libraries in "$root"/usr/lib "$root"/lib/*-linux-gnu* "$root"/usr/lib/*-linux-gnu* \
    "$root"/usr/lib/*-linux-gnu*/blas "$root"/usr/lib/*-linux-gnu*/lapack "$root"/usr/lib/*-linux-gnu*/openblas-*; do
    [ ! -d "$libraries" ] || export LD_LIBRARY_PATH="$libraries${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
done
[ ! -d "$root/usr/share/proj" ] || export PROJ_DATA="$root/usr/share/proj"
export PYTHONPATH="$root/usr/lib/python3/dist-packages:/usr/lib/python3/dist-packages"
# Where the machine has no Python of Debian's, that was unpacked too.
for standard_library in "$root"/usr/lib/python3.*/os.py; do
    [ ! -e "$standard_library" ] || export PYTHONHOME="$root/usr"
done
exec "$root"/usr/lib/postgresql/*/bin/"${0##*/}" "$@"
WRAPPER
chmod +x "$work/bin/.wrapper"
for program in "$work/root/usr/lib/postgresql/$major"/bin/*; do
    ln -s .wrapper "$work/bin/${program##*/}"
done
rm -rf "$folder/root"
mv "$work/root" "$work/bin" "$folder"
echo "PostgreSQL $major is unpacked in $folder"
