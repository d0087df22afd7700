# SPDX-License-Identifier: GPL-2.0-or-later
AM_CPPFLAGS = -I$(top_srcdir)/frr-te -I$(top_builddir)/frr-te
# GCC 12 sees uninitialized values in every moved std::variant.
DIALECT_FLAGS = -std=gnu++20 -Wall -Wextra -Wno-missing-field-initializers -Wno-maybe-uninitialized
AM_CXXFLAGS = $(DIALECT_FLAGS)
ARFLAGS = cr

bin_PROGRAMS =
sbin_PROGRAMS =
check_PROGRAMS =
EXTRA_PROGRAMS =
noinst_LIBRARIES =
CLEANFILES =
EXTRA_DIST =
TESTS = $(check_PROGRAMS)

if PRECOMPILE
AM_CXXFLAGS += -include tools/precompiled.h -Winvalid-pch
BUILT_SOURCES = tools/precompiled.h.gch
CLEANFILES += tools/precompiled.h.gch

tools/precompiled.h.gch: tools/precompiled.h Makefile
	$(AM_V_GEN)$(MKDIR_P) $(@D) && \
	  $(CXX) $(CPPFLAGS) $(DIALECT_FLAGS) $(CXXFLAGS) -x c++-header -c $< -o $@
endif

%.pb-c.c %.pb-c.h: %.proto
	$(AM_V_GEN)$(MKDIR_P) $(@D) && \
	  protoc-c --proto_path=$(top_srcdir)/frr-te --c_out=frr-te $(*:frr-te/%=%).proto

include frr-te/core/subdir.am
include frr-te/chart/subdir.am
include frr-te/path/subdir.am
include frr-te/tunnel/subdir.am
include frr-te/tunnel/rebalance/subdir.am
include frr-te/rsvp/subdir.am
include frr-te/echo/subdir.am
include frr-te/router/subdir.am
include frr-te/network/subdir.am
include frr-te/planner/subdir.am
include frr-te/daemon/igp/subdir.am
include frr-te/daemon/repair/subdir.am
include frr-te/daemon/zebra/subdir.am
include frr-te/daemon/subdir.am
include frr-te/tests/subdir.am
include frr-te/bench/subdir.am

noinst_PROGRAMS = udp-flow
udp_flow_SOURCES = tools/udp_flow.cpp

# For clang-tidy: one line for all code, and one for the code that includes FRR.
lint-flags:
	@echo $(AM_CPPFLAGS:-I%=-I$(abs_builddir)/%) \
	  '-DRELEASED_FOLDER=""' '-DYANG_FOLDER=""' '-DPACKAGE_STRING=""' '-DPACKAGE_VERSION=""'
	@echo $(FRR_CPPFLAGS:frr-tree/%=$(abs_builddir)/frr-tree/%) $(FRR_CXXFLAGS)

dist_man_MANS = packaging/frr-te.1 packaging/mplsted.8
dist_bin_SCRIPTS = packaging/frr-te-metrics
EXTRA_DIST += .ci .clang-format .clang-tidy CHANGELOG.md README.md dev docs labs packaging patches \
	setup.cfg topotests
AM_DISTCHECK_CONFIGURE_FLAGS = $(FRR_TREE:%=--with-frr=%)

# EXTRA_DIST would also take the objects in the build's folders of these names.
dist-hook:
	cd $(top_srcdir) && cp -R --parents frr-te/bench frr-te/tests/planner tools $(abspath $(distdir))
	find $(distdir) -name __pycache__ -prune -exec rm -r {} +
