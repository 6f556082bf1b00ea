# Every source must agree on the size of a file offset, so none is left to include config.h itself.
AM_CPPFLAGS = -include config.h -I$(srcdir)/src
AM_CFLAGS = -std=gnu11 -pthread $(WARNINGS) $(HARDENING_CFLAGS)
AM_LDFLAGS = $(HARDENING_LDFLAGS)
ARFLAGS = cr
WARNINGS = -Wall -Wextra -Wshadow -Wconversion -Wstrict-prototypes -Wmissing-prototypes -Wvla -Wformat=2 \
	-Wno-missing-field-initializers
LDADD = libkgrep.a

bin_PROGRAMS = kgrep kleene
dist_bin_SCRIPTS = scripts/kgrep-hosts
noinst_LIBRARIES = libkgrep.a
include src/sources.am

kgrep_view_CPPFLAGS = $(AM_CPPFLAGS) $(CURSES_CFLAGS)
kgrep_view_LDADD = $(LDADD) $(CURSES_LIBS)

# What it prints is kept in completions/, so that a cross build need not run it.
noinst_PROGRAMS = print-completions
print_completions_SOURCES = tools/completions.c

EXTRA_PROGRAMS = read-floor
read_floor_SOURCES = bench/read_floor.c
read_floor_LDADD =

dist_man_MANS = doc/kgrep.1 doc/kgrep-hosts.1 doc/kleene.1
dist_doc_DATA = doc/automata.md doc/compatibility.md doc/design.md doc/fields.md doc/files.md doc/limits.md \
	doc/index.md doc/logs.md doc/patterns.md doc/performance.md doc/recipes.md doc/tables.md doc/times.md doc/trees.md
imagesdir = $(docdir)/images
dist_images_DATA = doc/images/dfa.svg doc/images/min.svg doc/images/nfa.svg doc/images/view.svg

bashdir = $(datadir)/bash-completion/completions
dist_bash_DATA = completions/bash/kgrep completions/bash/kleene
zshdir = $(datadir)/zsh/site-functions
dist_zsh_DATA = completions/_kgrep completions/_kleene
fishdir = $(datadir)/fish/vendor_completions.d
dist_fish_DATA = completions/kgrep.fish completions/kleene.fish

if VIEW
bin_PROGRAMS += kgrep-view
dist_man_MANS += doc/kgrep-view.1
dist_bash_DATA += completions/bash/kgrep-view
dist_zsh_DATA += completions/_kgrep-view
dist_fish_DATA += completions/kgrep-view.fish
endif

EXTRA_DIST = LICENSE README.md dev .clang-format .clang-tidy bench/cases.tsv bench/inputs.py bench/pasted.tsv bench/run \
	bench/timing.py corpora bench/view.py debian tools/picture tools/unicode-tables

include tests/tests.am
