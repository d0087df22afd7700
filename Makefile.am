# SPDX-License-Identifier: GPL-2.0-or-later
AM_CPPFLAGS = -I$(top_srcdir)/frr-te -I$(top_builddir)/frr-te 
# GCC 12 sees uninitialized values in every moved std::variant.
AM_CXXFLAGS = -std=gnu++20 -Wall -Wextra -Wno-missing-field-initializers -Wno-maybe-uninitialized
ARFLAGS = cr

bin_PROGRAMS =
sbin_PROGRAMS =
check_PROGRAMS =
EXTRA_PROGRAMS =
noinst_LIBRARIES =
CLEANFILES =
EXTRA_DIST =
TESTS = $(check_PROGRAMS)

# The files of a folder are compiled as one unit, in a third of the time: frr-te/a/b as units/a-b.cpp.
# One that has a main() or a fuzz target stays out.
unit_files = $(filter-out %/main.cpp %/fuzz_decode.cpp,\
	$(sort $(wildcard $(top_srcdir)/frr-te/$(subst -,/,$*)/*.cpp)))
units/%.cpp: FORCE
	@$(MKDIR_P) units && printf '#include "%s" // NOLINT(bugprone-suspicious-include)\n' \
	  $(unit_files:$(top_srcdir)/frr-te/%=%) >$@.$$$$ && \
	  if cmp -s $@.$$$$ $@; then rm $@.$$$$; else mv $@.$$$$ $@; fi
FORCE:
CLEANFILES += units/*.cpp

include frr-te/subdir.am
include frr-te/planner/subdir.am
include frr-te/daemon/subdir.am
include frr-te/tests/subdir.am
include frr-te/bench/subdir.am

noinst_PROGRAMS = udp-flow
udp_flow_SOURCES = tools/udp_flow.cpp
udp_flow_LDADD =

# For clang-tidy: one line for all code, and one for the code that includes FRR.
lint-flags:
	@echo $(AM_CPPFLAGS:-I%=-I$(abs_builddir)/%) \
	  '-DRELEASED_FOLDER=""' '-DYANG_FOLDER=""' '-DPACKAGE_STRING=""' '-DPACKAGE_VERSION=""'
	@echo $(FRR_CPPFLAGS:frr-tree/%=$(abs_builddir)/frr-tree/%) $(FRR_CXXFLAGS)

dist_man_MANS = packaging/frr-te.1 packaging/mplsted.8
sysctldir = $(prefix)/lib/sysctl.d
sysctl_DATA = packaging/60-frr-te.conf
dist_bin_SCRIPTS = packaging/frr-te-metrics
pkgdata_DATA = packaging/monitoring/alerts.yml packaging/monitoring/dashboard.json
EXTRA_DIST += .ci .clang-format .clang-tidy CHANGELOG.md README.md dev docs labs packaging patches \
	setup.cfg topotests
AM_DISTCHECK_CONFIGURE_FLAGS = $(FRR_TREE:%=--with-frr=%)

# EXTRA_DIST would also take the objects in the build's folders of these names.
dist-hook:
	cd $(top_srcdir) && cp -R --parents frr-te tools $(abspath $(distdir))
	find $(distdir) -name __pycache__ -prune -exec rm -r {} +
