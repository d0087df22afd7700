#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# ./dev package [--test [PYTEST-ARG...]]: the Debian 13 packages and the image, in build/packages.
# shellcheck source=tools/sources.sh
. "$(dirname "$0")/sources.sh"

version=$(sed -n 's/^AC_INIT(\[frr-te\], \[\(.*\)\])$/\1/p' "$top/configure.ac")
output=$top/build$release_suffix/packages
image_tools=tini,procps,iputils-ping,traceroute,tcpdump,iperf3,nftables,less

# debian_root TITLE TARGET MMDEBSTRAP-OPTION...: TARGET is a folder or a .tar file.
debian_root() {
    local mirror
    mirror=$(debian_mirror)
    step "$1" as_root mmdebstrap --mode=root "${@:3}" trixie "$2" \
        "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror trixie main"
}

# Sets $builder, a root with all that both source packages need.
prepare_builder() {
    local ours=$top/packaging/debian
    builder=$cache/builder-$(cat "$debian_frr/debian/control" "$ours/control" | digest)
    [ ! -d "$builder/build" ] || return 0
    as_root rm -rf --one-file-system "$builder"
    # shellcheck disable=SC2016 # mmdebstrap gives its hooks the root as $1
    debian_root "Making a Debian 13 root with the build's dependencies, in $builder" "$builder" \
        --variant=buildd --include=ccache \
        --customize-hook='mkdir -p "$1"/tmp/frr "$1"/tmp/frr-te' \
        --customize-hook="copy-in '$debian_frr/debian' /tmp/frr" \
        --customize-hook="copy-in '$ours' /tmp/frr-te" \
        --customize-hook='chroot "$1" apt-get -y -P nocheck build-dep /tmp/frr /tmp/frr-te'
    as_root install -d -o "$(id -u)" "$builder/var/cache/ccache" "$builder/build"
}

# in_builder FOLDER PACKAGE VERSION: builds the source in that folder of the root, as this user.
in_builder() {
    cp "$top/packaging/build-packages.sh" "$builder/build/"
    # shellcheck disable=SC2016 # for the inner shell
    as_root unshare --mount --net --pid --kill-child --mount-proc="$builder/proc" \
        sh -c 'mount --rbind /dev "$2/dev" && exec chroot "$@"' sh \
        --userspec="$(id -u):$(id -g)" "$builder" env -i -C "$1" HOME=/build LANG=C.UTF-8 \
        DEB_BUILD_PROFILES=nocheck /build/build-packages.sh "$2" "$3" "$frr_folder/frr"
}

# Another release goes into Debian 13's packaging, and may install files that this does not know.
borrow_packaging() {
    rm -rf "$1/debian"
    cp -R "$debian_frr/debian" "$1"
    rm -r "$1/debian/patches"
    sed -i 's/--fail-missing/--list-missing/' "$1/debian/rules"
}

# Sets $frr_folder, which is named for all that goes into FRR's packages.
package_frr() {
    local stock
    stock=$(dpkg-parsechangelog -l "$debian_frr/debian/changelog" -S Version)
    [ "$source" = "$debian_frr" ] || stock=$(frr_version "$source")-0
    frr_folder=/build/$(patched_name "$source" "$top/packaging/build-packages.sh" - <<<"$version")
    [ ! -e "$builder$frr_folder/done" ] || return 0
    rm -rf "$builder/build/frr-$frr_release"-*
    copy_patched "$source" "$builder$frr_folder/frr"
    [ "$source" = "$debian_frr" ] || borrow_packaging "$builder$frr_folder/frr"
    step "Building FRR's packages (once; about 12 minutes on 2 cores)" \
        in_builder "$frr_folder/frr" frr "$stock+te$version"
    touch "$builder$frr_folder/done"
}

package_frr_te() {
    rm -rf "$builder/build/frr-te"
    mkdir -p "$builder/build/frr-te/frr-te"
    tar -C "$top" --exclude=./.git --exclude='./build*' --exclude=__pycache__ -c . |
        tar -C "$builder/build/frr-te/frr-te" -x
    step "Building frr-te's package" \
        in_builder /build/frr-te/frr-te frr-te "$version${release_suffix:++frr$frr_release}"
}

make_image() {
    local layout=$scratch/layout:$version
    cp "$output"/{frr,frr-pythontools,frr-te}_*.deb "$top"/packaging/image/* "$scratch"
    # shellcheck disable=SC2016 # mmdebstrap gives its hooks the root as $1
    debian_root "Making the image's file system" "$scratch/root.tar" \
        --variant=apt --include="$image_tools" \
        --customize-hook='mkdir "$1/tmp/parts"' --customize-hook="sync-in '$scratch' /tmp/parts" \
        --customize-hook='chroot "$1" sh -e /tmp/parts/install.sh'
    umoci init --layout "${layout%:*}"
    umoci new --image "$layout"
    step "Adding it to the image" umoci raw add-layer --image "$layout" "$scratch/root.tar"
    umoci config --image "$layout" --config.env PATH=/usr/sbin:/usr/bin \
        --config.entrypoint /usr/bin/tini --config.entrypoint -- --config.cmd /usr/sbin/start-frr
    step "Writing the image's archive" skopeo --insecure-policy copy "oci:$layout" \
        "docker-archive:$output/frr-te-$version.image.tar:frr-te:$version"
}

# A router as users have it before the upgrade. It has frr-te's libraries already, since the test
# runs without a network.
make_stock_root() {
    local libraries
    libraries=$(dpkg-deb -f "$output"/frr-te_*.deb Depends | sed 's/ ([^)]*)//g; s/ //g')
    stock_root=$cache/stock-$(digest <<<"$libraries").tar
    [ ! -e "$stock_root" ] || return 0
    debian_root "Making a Debian 13 root with the stock FRR" "$scratch/stock.tar" --variant=apt \
        --include="frr,frr-pythontools,iputils-ping,procps,$libraries"
    cp "$scratch/stock.tar" "$stock_root.partial"
    mv "$stock_root.partial" "$stock_root"
}

[ $# -eq 0 ] || [ "$1" = --test ] || die "usage: ./dev package [--test [PYTEST-ARG...]]"
install_packages frr package
as_root true
debian_frr=$(lock_cache frr && debian_source frr)
source=$(lock_cache frr && frr_source)
lock_cache package
scratch=$(mktemp -d -t frr-te-package.XXXXXX)
trap 'rm -rf "$scratch"' EXIT

prepare_builder
package_frr
package_frr_te
rm -rf "$output"
mkdir -p "$output"
cp "$builder$frr_folder"/*.deb "$builder"/build/frr-te/*.deb "$output"
make_image
say "The packages and the image are in $output"
ls "$output"

if [ $# -gt 0 ]; then
    install_packages package-test
    make_stock_root
    say "Testing them"
    FRR_TE_PACKAGES=$output FRR_TE_STOCK_ROOT=$stock_root \
        lab_python -m pytest -c "$top/topotests/pytest.ini" --rootdir "$top/packaging/tests" \
        "$top/packaging/tests" "${@:2}"
fi
