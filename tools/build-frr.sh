#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Builds the patched FRR in the cache, unless it is there, and prints the folder of its tree.
# shellcheck source=tools/sources.sh
. "$(dirname "$0")/sources.sh"

# Labs need zebra, mgmtd, staticd, ospfd, isisd, bfdd, bgpd, ldpd and pathd. Packages have them all.
options=(--sysconfdir=/etc --localstatedir=/var --enable-multipath=256
    --enable-user=frr --enable-group=frr --enable-vty-group=frrvty
    --disable-{doc,static,ripd,ripngd,ospf6d,nhrpd,eigrpd,babeld,pimd,pim6d,pbrd,fabricd}
    --disable-{vrrpd,bgp-vnc,bgp-bmp,ospfclient}
    PYTHON=/usr/bin/python3 "CC=ccache gcc" "CFLAGS=-O1 -g1")

build_libyang() {
    local prefix=$1 source
    install_packages libyang-source
    source=$(debian_source libyang)
    step "Configuring libyang" cmake -S "$source" -B "$prefix/build" -DCMAKE_BUILD_TYPE=Release \
        -DCMAKE_INSTALL_PREFIX="$prefix" -DCMAKE_INSTALL_LIBDIR=lib \
        -DCMAKE_INSTALL_RPATH="$prefix/lib" -DENABLE_TESTS=OFF
    step "Building libyang" make -C "$prefix/build" install
    touch "$prefix/done"
}

choose_libyang() {
    local prefix=$cache/libyang
    if ! grep -qx 'VERSION_ID="12"' /etc/os-release; then
        install_packages libyang
        return
    fi
    [ -e "$prefix/done" ] || build_libyang "$prefix"
    options+=("PKG_CONFIG_PATH=$prefix/lib/pkgconfig" "LDFLAGS=-L$prefix/lib -Wl,-rpath,$prefix/lib")
}

build_frr() {
    local prefix=$2
    rm -rf "$prefix"
    copy_patched "$1" "$prefix/tree"
    cd "$prefix/tree"
    # After a change of patches, the build in a new folder finds most objects in ccache.
    export CCACHE_BASEDIR=$prefix CCACHE_NOHASHDIR=1
    step "Preparing FRR $frr_release with our patches, in $prefix" autoreconf -i
    step "Configuring FRR" ./configure --prefix="$prefix" --sbindir="$prefix/lib/frr" "${options[@]}"
    step "Building FRR (once; about 6 minutes on 2 cores)" make
    step "Installing FRR into the cache" make install
    touch "$prefix/done"
}

install_packages build frr
lock_cache frr
choose_libyang
source=$(frr_source)
prefix=$cache/$(patched_name "$source" <(echo "${options[*]//$cache/}"))
lock_cache "${prefix##*/}"
[ -e "$prefix/done" ] || build_frr "$source" "$prefix"
echo "$prefix/tree"
