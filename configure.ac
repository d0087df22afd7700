# SPDX-License-Identifier: GPL-2.0-or-later
AC_PREREQ([2.71])
AC_INIT([frr-te], [0.2.0])
AC_CONFIG_AUX_DIR([autotools])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-pax -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_PROG_CXX
AM_PROG_AR
AC_PROG_RANLIB

PKG_CHECK_MODULES([FMT], [fmt >= 9])
PKG_CHECK_MODULES([CHECK], [check])
PKG_CHECK_MODULES([CRYPTO], [libcrypto])
PKG_CHECK_MODULES([PROTOBUF_C], [libprotobuf-c])
PKG_CHECK_MODULES([NFTABLES], [libnftables libnftnl libmnl])
PKG_CHECK_MODULES([JSON_C], [json-c])
PKG_CHECK_MODULES([PUGIXML], [pugixml])
PKG_CHECK_MODULES([YAML], [yaml-cpp])
PKG_CHECK_MODULES([CLP], [clp])
PKG_CHECK_MODULES([ICU], [icu-i18n icu-uc])

AC_ARG_VAR([NODE_MODULES], [the folder that has d3-zoom and what it needs, for reports])
: ${NODE_MODULES=/usr/share/nodejs}
AS_IF([test -f "$NODE_MODULES/d3-zoom/dist/d3-zoom.min.js"], [],
  [AC_MSG_ERROR([$NODE_MODULES has no d3-zoom: install node-d3-zoom, or set NODE_MODULES])])

AC_ARG_WITH([frr],
  [AS_HELP_STRING([--with-frr=DIR],
    [the patched and built FRR tree; without it, mplsted is not built])],
  [], [with_frr=no])
AS_IF([test "$with_frr" != no], [
  AS_IF([test -x "$with_frr/lib/clippy"], [],
    [AC_MSG_ERROR([$with_frr is not a built FRR tree: it has no lib/clippy])])
  PKG_CHECK_MODULES([LIBYANG], [libyang >= 2.1.128])
  AC_SUBST([FRR_TREE], [$with_frr])
  # Debian builds FRR in a folder apart from its sources.
  FRR_SOURCES=$(cd "$with_frr" && cd "$(sed -n 's/^top_srcdir = //p' Makefile)" && pwd)
  AC_SUBST([FRR_SOURCES])
])
AM_CONDITIONAL([DAEMON], [test "$with_frr" != no])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
