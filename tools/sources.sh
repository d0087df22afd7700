# SPDX-License-Identifier: GPL-2.0-or-later
# Where the sources of FRR and libyang come from, and how our patches go onto FRR.
# shellcheck shell=bash
# shellcheck source=tools/common.sh
. "$(dirname "${BASH_SOURCE[0]}")/common.sh"

# debian_source PACKAGE [SUITE]: prints the folder of a source package, fetched on first use.
# Of a suite other than Debian 13 it takes the upstream part alone: the rest needs that suite's tools.
debian_source() {
    local folder=$cache/sources/$1${2:+-$2} keyring=/usr/share/keyrings/debian-archive-keyring.gpg
    local suite=${2:-trixie} mirror
    if [ ! -d "$folder" ]; then
        mirror=$(debian_mirror)
        private_apt "deb-src [signed-by=$keyring] $mirror $suite main" "$cache/sources/apt"
        rm -rf "$folder.partial"
        mkdir "$folder.partial"
        step "Fetching the source of $1 from Debian $suite" \
            env -C "$folder.partial" apt-get "${apt_options[@]}" source ${2:+--tar-only} "$1"
        [ -z "${2:-}" ] ||
            tar -C "$folder.partial" --no-same-owner -xf "$folder.partial"/*.orig.tar.*z
        mv "$folder.partial" "$folder"
    fi
    realpath "$folder"/*/
}

frr_source() {
    local source=${FRR_SOURCE:-$(debian_source frr ${release_suffix:+forky})}
    grep -qs "^AC_INIT(\[frr\], \[${frr_release}[].-]" "$source/configure.ac" ||
        die "$source does not hold the source of FRR $frr_release;" \
            "name a tree with FRR_SOURCE, and its release with FRR_RELEASE"
    realpath "$source"
}

frr_version() {
    sed -n 's/^AC_INIT(\[frr\], \[\([^]]*\)\].*/\1/p' "$1/configure.ac"
}

# Our patches for this release, in order, relative to patches/.
series() {
    [ -n "${FRR_TE_UNPATCHED:-}" ] || grep '^[^#]' "$top/patches/series-$frr_release"
}

# Names the result of patching a source tree. A user's tree may change, so its files count too.
patched_name() {
    echo "frr-$frr_release-$({
        head -n 1 "$1/debian/changelog" 2>/dev/null || frr_version "$1"
        [ -z "${FRR_SOURCE:-}" ] || find "$1" -name .git -prune -o -type f -printf '%P %s %T@\n' | sort
        series | xargs env -C "$top/patches" cat
        cat "${@:2}" /dev/null
    } | digest)"
}

# copy_patched SOURCE DESTINATION
copy_patched() {
    local patch
    mkdir -p "$2"
    tar -C "$1" --exclude=./.git --exclude=./.pc -c . | tar -C "$2" -x
    for patch in $(series); do
        # Hunks have only the context that both releases share, so none of it may be ignored.
        patch -d "$2" -p1 --fuzz=0 --silent --forward --no-backup-if-mismatch \
            <"$top/patches/$patch" >&2 || die "patches/$patch does not apply to $1"
    done
}
