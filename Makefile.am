AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/src $(BSD_CFLAGS)
AM_CFLAGS = -std=gnu11 -pthread $(WARNINGS) $(HARDENING_CFLAGS)
AM_LDFLAGS = $(HARDENING_LDFLAGS)
ARFLAGS = cr
WARNINGS = -Wall -Wextra -Wshadow -Wconversion -Wstrict-prototypes -Wmissing-prototypes -Wvla -Wformat=2 \
	-Wno-missing-field-initializers
LDADD = libkgrep.a $(BSD_LIBS)

bin_PROGRAMS = kgrep kleene
noinst_LIBRARIES = libkgrep.a
include src/sources.am

EXTRA_DIST =
include tests/tests.am
