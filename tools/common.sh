# SPDX-License-Identifier: GPL-2.0-or-later
# What every script in tools/ starts from: folders, messages and Debian packages.
# Messages go to standard error, because standard output belongs to the user's command.
# shellcheck shell=bash
set -euo pipefail
shopt -s nullglob inherit_errexit

top=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
default_frr_release=10.3
frr_release=${FRR_RELEASE:-$default_frr_release}
release_suffix=-$frr_release
[ "$frr_release" != $default_frr_release ] || release_suffix=
build=$top/build$release_suffix${SANITIZE:+-sanitize}
cache=$(realpath -m "${FRR_TE_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/frr-te}")
PATH=$PATH:/usr/sbin:/sbin
export MAKEFLAGS=${MAKEFLAGS:--j$(nproc)}

say() {
    echo "==> $*" >&2
}

die() {
    echo "dev: $*" >&2
    exit 1
}

[ -f "$top/patches/series-$frr_release" ] ||
    die "FRR_RELEASE=$frr_release is not supported; these are:" \
        "$(basename -a "$top"/patches/series-* | sed 's/^series-//' | xargs)"

as_root() {
    if [ "$(id -u)" -eq 0 ]; then
        "$@"
    else
        command -v sudo >/dev/null || die "'$1' needs root, and sudo is not installed"
        sudo "$@"
    fi
}

# step TITLE CMD...: runs a long command into a log, with a sign of life every 20 seconds.
step() {
    local title=$1 log reporter status=0
    shift
    say "$title"
    log=$(mktemp -t frr-te-step.XXXXXX)
    report_progress "$log" 9>&- &
    reporter=$!
    "$@" >"$log" 2>&1 </dev/null || status=$?
    kill "$reporter"
    if [ "$status" -ne 0 ]; then
        tail -n 40 "$log" >&2
        die "this step failed: $title. Its whole output is in $log"
    fi
    rm "$log"
}

report_progress() {
    local start=$SECONDS
    while sleep 20 >/dev/null 2>&1 && kill -0 $$ 2>/dev/null; do
        printf '    %4d s  %.90s\n' $((SECONDS - start)) "$(tail -n 1 "$1")"
    done >&2
}

# Holds a lock on a part of the cache, until the next call or the end of the script or subshell.
lock_cache() {
    mkdir -p "$cache"
    exec 9>"$cache/$1.lock"
    flock -n 9 || { say "Waiting for another ./dev, which is preparing $1" && flock 9; }
}

digest() {
    sha256sum | cut -c1-12
}

# The packages that tools/packages.txt lists for these purposes.
packages_for() {
    local purpose
    for purpose; do
        sed -n "s/^$purpose: *//p" "$top/tools/packages.txt"
    done | xargs -n 1
}

install_packages() {
    local missing
    command -v dpkg-query >/dev/null || die "./dev needs Debian 12 or 13; see docs/development.md"
    mapfile -t missing < <(packages_for "$@" | grep -vxFf <(
        dpkg-query -W -f '${db:Status-Status} ${Package}\n' | sed -n 's/^installed //p'
    ))
    [ ${#missing[@]} -gt 0 ] || return 0
    say "These Debian packages are missing: ${missing[*]}"
    as_root true
    # A broken third-party source fails the update, but need not stop the installation.
    as_root apt-get -qq update >&2 || true
    step "Installing them" as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y --no-install-recommends "${missing[@]}"
}

debian_mirror() {
    # shellcheck disable=SC2016 # these are apt's variables
    local mirror=${DEBIAN_MIRROR:-$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' |
        sed -n 1p)}
    [ -n "$mirror" ] || die "apt knows no Debian mirror: run 'apt-get update', or set DEBIAN_MIRROR"
    echo "$mirror"
}

# private_apt SOURCES-LINE FOLDER: sets $apt_options, for a source that the machine does not keep.
private_apt() {
    mkdir -p "$2/lists/partial" "$2/cache"
    echo "$1" >"$2/sources.list"
    apt_options=(-o "Dir::Etc::SourceList=$2/sources.list" -o Dir::Etc::SourceParts=-
        -o "Dir::State::Lists=$2/lists" -o "Dir::Cache=$2/cache" -o "APT::Sandbox::User=$(id -un)")
    step "Reading Debian's package index" apt-get "${apt_options[@]}" --error-on=any update
}

# Sets $frr_tree and $frr_prefix, and finds the libyang that this FRR was built with.
use_frr() {
    frr_tree=$(realpath -m "$1")
    [ -f "$frr_tree/config.status" ] || die "$frr_tree is not a built FRR tree; run ./dev build"
    frr_prefix=$(sed -n 's/^S\["prefix"\]="\(.*\)"$/\1/p' "$frr_tree/config.status")
    PKG_CONFIG_PATH=$(sed -n 's/^S\["PKG_CONFIG_PATH"\]="\(.*\)"$/\1/p' "$frr_tree/config.status")
    export PKG_CONFIG_PATH
}

# Puts the programs of the last build on PATH. Builds only if there has never been a build.
use_build() {
    [ -n "${FRR_BUILD:-}" ] || [ -e "$build/frr-tree/config.status" ] || "$top/tools/build.sh" >&2
    use_frr "${FRR_BUILD:-$build/frr-tree}"
    export PATH=$build/bin:$build:$frr_prefix/lib/frr:$frr_prefix/bin:$PATH
    export FRR_TE_BUILD=$build FRR_TE_FRR_TREE=$frr_tree
    export PYTHONPATH=$top/tools${PYTHONPATH:+:$PYTHONPATH}
    if [ -z "${FRR_TE_DATA:-}" ] && [ -d "$top/../shared/data" ]; then
        FRR_TE_DATA=$(realpath "$top/../shared/data")
        export FRR_TE_DATA
    fi
}

# Runs a command as root in the sandbox, on the host's kernel. sudo would reset the environment.
in_sandbox() {
    local environment
    mapfile -d '' environment < <(env -0)
    as_root env "${environment[@]}" "$top/tools/sandbox.sh" "$@"
}

# Runs Debian's Python, with its packages, on a kernel that forwards MPLS. A short PATH keeps
# wrappers such as pyenv's, which are slow under emulation, away from munet.
lab_python() {
    PATH=/usr/sbin:/usr/bin:/sbin:/bin "$top/tools/exec.sh" /usr/bin/python3 "$@"
}
