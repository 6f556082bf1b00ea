AC_PREREQ([2.69])
AC_INIT([kgrep], [1.0.0])
AC_CONFIG_SRCDIR([src/cli/main.c])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([1.16 foreign subdir-objects tar-ustar -Wall -Werror])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
AC_PROG_RANLIB
AC_SYS_LARGEFILE
AC_SEARCH_LIBS([pthread_create], [pthread], [], [AC_MSG_ERROR([POSIX threads are needed])])
AC_SEARCH_LIBS([dlopen], [dl], [], [AC_MSG_ERROR([dlopen is needed])])
AC_SEARCH_LIBS([iconv_open], [iconv], [], [AC_MSG_ERROR([iconv is needed])])

PKG_CHECK_MODULES([BSD], [libbsd], [], [AC_MSG_ERROR([libbsd is needed (Debian: libbsd-dev)])])

# Loading libbsd would be a fifth of the time that a small search takes, so its few functions are
# linked in where it has an archive.
AC_ARG_WITH([shared-libbsd],
  [AS_HELP_STRING([--with-shared-libbsd], [link libbsd dynamically, as distributions prefer])],
  [], [with_shared_libbsd=no])
libbsd=shared
AS_IF([test "$with_shared_libbsd" = no], [
  saved_libs=$LIBS
  LIBS="-Wl,-Bstatic $BSD_LIBS -Wl,-Bdynamic $LIBS"
  AC_MSG_CHECKING([whether libbsd can be linked in])
  AC_LINK_IFELSE([AC_LANG_CALL([], [strtonum])], [BSD_LIBS="-Wl,-Bstatic $BSD_LIBS -Wl,-Bdynamic" libbsd="linked in"])
  AC_MSG_RESULT([$libbsd])
  LIBS=$saved_libs])

# KGREP_FLAG(VARIABLE, FLAG): adds FLAG if a program builds with it and draws no warning.
AC_DEFUN([KGREP_FLAG], [
  saved_cflags=$CFLAGS
  CFLAGS="$CPPFLAGS $CFLAGS -Werror $2"
  AC_MSG_CHECKING([whether $CC takes $2])
  AC_LINK_IFELSE([AC_LANG_PROGRAM([#include <string.h>])], [$1="$$1 $2"; AC_MSG_RESULT([yes])], [AC_MSG_RESULT([no])])
  CFLAGS=$saved_cflags])

AC_ARG_ENABLE([hardening],
  [AS_HELP_STRING([--disable-hardening], [leave out the stack protector, fortified calls and RELRO])],
  [], [enable_hardening=yes])
AS_IF([test "$enable_hardening" = yes], [
  KGREP_FLAG([HARDENING_CFLAGS], [-D_FORTIFY_SOURCE=2])
  KGREP_FLAG([HARDENING_CFLAGS], [-fstack-protector-strong])
  KGREP_FLAG([HARDENING_CFLAGS], [-fstack-clash-protection])
  KGREP_FLAG([HARDENING_LDFLAGS], [[-Wl,-z,relro,-z,now]])])
AC_SUBST([HARDENING_CFLAGS])
AC_SUBST([HARDENING_LDFLAGS])

# KGREP_CODEC(NAME, MACRO, HEADER): only the header is needed, since the library is loaded at run time.
AC_DEFUN([KGREP_CODEC], [
  AC_ARG_WITH([$1], [AS_HELP_STRING([--without-$1], [do not read packed files through $1])], [], [with_$1=auto])
  AS_IF([test "$with_$1" != no], [
    AC_CHECK_HEADER([$3],
      [with_$1=yes; AC_DEFINE([HAVE_$2], [1], [Define to read packed files through $1.])],
      [AS_IF([test "$with_$1" = yes], [AC_MSG_ERROR([--with-$1 needs $3])]); with_$1=no])])])
KGREP_CODEC([isal], [ISAL], [isa-l/igzip_lib.h])
KGREP_CODEC([zlib], [ZLIB], [zlib.h])
KGREP_CODEC([zstd], [ZSTD], [zstd.h])
KGREP_CODEC([xz], [XZ], [lzma.h])
KGREP_CODEC([bzip2], [BZIP2], [bzlib.h])
KGREP_CODEC([lz4], [LZ4], [lz4frame.h])
KGREP_CODEC([libarchive], [LIBARCHIVE], [archive.h])

PKG_CHECK_MODULES([TEST], [criterion libpcre2-8], [unit_tests=yes], [unit_tests=no])
AM_CONDITIONAL([UNIT_TESTS], [test "$unit_tests" = yes])
AC_CHECK_HEADER([simde/x86/avx512.h], [simde=yes], [simde=no], [/* */])
AM_CONDITIONAL([SIMDE], [test "$simde" = yes])
AM_PATH_PYTHON([3.9], [command_tests=yes], [command_tests=no])
AM_CONDITIONAL([COMMAND_TESTS], [test "$command_tests" = yes])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT

cat <<SUMMARY

kgrep $PACKAGE_VERSION
  prefix              $prefix
  compiler            $CC $CFLAGS
  hardening           $enable_hardening
  libbsd              $libbsd
  gzip through ISA-L  $with_isal
  gzip through zlib   $with_zlib
  zstd                $with_zstd
  xz                  $with_xz
  bzip2               $with_bzip2
  lz4                 $with_lz4
  archives            $with_libarchive
  unit tests          $unit_tests (Criterion, PCRE2)
  command-line tests  $command_tests (Python)

SUMMARY
