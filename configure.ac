AC_PREREQ([2.69])
AC_INIT([kgrep], [1.0.0])
AC_CONFIG_SRCDIR([src/cli/main.c])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([1.16 foreign subdir-objects tar-ustar -Wall -Werror])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_USE_SYSTEM_EXTENSIONS
AM_PROG_AR
AC_PROG_RANLIB
PKG_PROG_PKG_CONFIG
AC_SYS_LARGEFILE
AC_SEARCH_LIBS([pthread_create], [pthread], [], [AC_MSG_ERROR([POSIX threads are needed])])
AC_SEARCH_LIBS([clock_gettime], [rt])

AC_ARG_ENABLE([fallbacks],
  [AS_HELP_STRING([--enable-fallbacks], [use nothing that only some systems have, as a test])],
  [], [enable_fallbacks=no])

# KGREP_FEATURE(NAME, HEADERS, CODE): defines HAVE_NAME if the code builds. src/base/system.h has the fallbacks.
AC_DEFUN([KGREP_FEATURE], [
  AC_MSG_CHECKING([for m4_tolower($1)])
  found=no
  AS_IF([test "$enable_fallbacks" = no], [
    AC_LINK_IFELSE([AC_LANG_PROGRAM([[#pragma GCC diagnostic error "-Wimplicit-function-declaration"]]
m4_foreach_w([header], [$2], [[#include <]header[>
]]), [[$3]])],
      [found=yes; AC_DEFINE([HAVE_$1], [1], [Define if the system has it.])])])
  AS_IF([test "$found" = no], [fallbacks="$fallbacks m4_tolower($1)"])
  AC_MSG_RESULT([$found])])

# Loading libbsd would be a fifth of the time that a small search takes, so its few functions are
# linked in where it has an archive.
AC_ARG_WITH([shared-libbsd],
  [AS_HELP_STRING([--with-shared-libbsd], [link libbsd dynamically, as distributions prefer])],
  [], [with_shared_libbsd=no])
saved_libs=$LIBS
AS_IF([test "$with_shared_libbsd" = no], [LIBS="-l:libbsd.a $saved_libs"
  AC_LINK_IFELSE([AC_LANG_CALL([], [strtonum])], [], [with_shared_libbsd=yes])])
AS_IF([test "$with_shared_libbsd" != no], [LIBS="-lbsd $saved_libs"])
KGREP_FEATURE([LIBBSD], [bsd/stdlib.h bsd/libutil.h], [return (int)strtonum("1", 0, HN_IEC_PREFIXES, 0);])
AS_IF([test "$found" = no], [LIBS=$saved_libs])

KGREP_FEATURE([MEMRCHR], [string.h], [void *(*volatile f)(const void *, int, size_t) = memrchr; return !f;])
KGREP_FEATURE([STRCHRNUL], [string.h], [char *(*volatile f)(const char *, int) = strchrnul; return !f;])
KGREP_FEATURE([INT128], [], [return (__uint128_t)1 << 64 == 0;])
KGREP_FEATURE([GETAUXVAL], [sys/auxv.h], [return !getauxval(AT_RANDOM);])
KGREP_FEATURE([CPU_FEATURE_ACTIVE], [sys/platform/x86.h], [return CPU_FEATURE_ACTIVE(AVX512_VBMI2);])
KGREP_FEATURE([ADAPTIVE_MUTEX], [pthread.h],
  [pthread_mutex_t lock = PTHREAD_ADAPTIVE_MUTEX_INITIALIZER_NP; return pthread_mutex_lock(&lock);])
KGREP_FEATURE([SCHED_GETAFFINITY], [sched.h],
  [cpu_set_t set; return sched_getaffinity(0, sizeof set, &set) + CPU_COUNT(&set);])
KGREP_FEATURE([THREAD_AFFINITY], [pthread.h sched.h],
  [static pthread_attr_t thread; static cpu_set_t set; return pthread_attr_setaffinity_np(&thread, sizeof set, &set) + sched_getcpu();])
KGREP_FEATURE([UNSHARE], [sched.h], [return unshare(CLONE_FILES);])
KGREP_FEATURE([HUGE_PAGES], [malloc.h sys/mman.h], [return mallopt(M_ARENA_MAX, MADV_HUGEPAGE) + !malloc_usable_size(0);])
KGREP_FEATURE([MAP_NORESERVE], [sys/mman.h], [return MAP_NORESERVE;])
KGREP_FEATURE([O_PATH], [fcntl.h], [return O_PATH;])
KGREP_FEATURE([F_SETPIPE_SZ], [fcntl.h], [return F_SETPIPE_SZ;])
KGREP_FEATURE([SEEK_HOLE], [unistd.h], [return SEEK_DATA + SEEK_HOLE;])
KGREP_FEATURE([STATX], [fcntl.h sys/stat.h], [struct statx status; return statx(0, "", AT_EMPTY_PATH, STATX_BTIME, &status);])
KGREP_FEATURE([FSTATFS], [sys/vfs.h], [struct statfs system; return fstatfs(0, &system) || system.f_type;])
AC_CHECK_MEMBER([struct stat.st_mtim], [],
  [AC_DEFINE([HAVE_ST_MTIMESPEC], [1], [Define if struct stat has the names of macOS for its times.])],
  [#include <sys/stat.h>])

AC_ARG_WITH([iconv], [AS_HELP_STRING([--without-iconv], [read only UTF-8 and UTF-16])], [], [with_iconv=yes])
AS_IF([test "$with_iconv" != no], [AC_SEARCH_LIBS([iconv_open], [iconv],
  [AC_DEFINE([HAVE_ICONV], [1], [Define to read other encodings through iconv.])], [with_iconv=no])])

# The libraries are loaded by their file names on Linux, and are linked elsewhere.
AC_ARG_ENABLE([linked-libraries],
  [AS_HELP_STRING([--enable-linked-libraries], [link the decompressors, and load none at run time])], [],
  [AC_CHECK_DECL([__linux__], [enable_linked_libraries=no], [enable_linked_libraries=yes])])
AS_IF([test "$enable_linked_libraries" = yes],
  [AC_DEFINE([LINKED_LIBRARIES], [1], [Define if the decompressors are linked.])],
  [AC_SEARCH_LIBS([dlopen], [dl], [], [AC_MSG_ERROR([dlopen is needed, or --enable-linked-libraries])])])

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

# KGREP_CODEC(NAME, MACRO, HEADER, LIBRARY): a library that is loaded at run time needs only its header.
AC_DEFUN([KGREP_CODEC], [
  AC_ARG_WITH([$1], [AS_HELP_STRING([--without-$1], [do not read packed files through $1])], [], [with_$1=auto])
  AS_IF([test "$with_$1" != no], [
    AC_CHECK_HEADER([$3],
      [with_$1=yes; AC_DEFINE([HAVE_$2], [1], [Define to read packed files through $1.])
       AS_IF([test "$enable_linked_libraries" = yes], [LIBS="-l$4 $LIBS"])],
      [AS_IF([test "$with_$1" = yes], [AC_MSG_ERROR([--with-$1 needs $3])]); with_$1=no])])])
KGREP_CODEC([isal], [ISAL], [isa-l/igzip_lib.h], [isal])
KGREP_CODEC([zlib], [ZLIB], [zlib.h], [z])
KGREP_CODEC([zstd], [ZSTD], [zstd.h], [zstd])
KGREP_CODEC([xz], [XZ], [lzma.h], [lzma])
KGREP_CODEC([bzip2], [BZIP2], [bzlib.h], [bz2])
KGREP_CODEC([lz4], [LZ4], [lz4frame.h], [lz4])
KGREP_CODEC([libarchive], [LIBARCHIVE], [archive.h], [archive])

# pkg-config may know of one for another C library or machine, so a program must also link with it.
AC_ARG_WITH([ncurses], [AS_HELP_STRING([--without-ncurses], [leave out kgrep-view])], [], [with_ncurses=auto])
view=no
AS_IF([test "$with_ncurses" != no], [
  PKG_CHECK_MODULES([CURSES], [ncursesw], [], [CURSES_LIBS=-lncursesw])
  saved_libs=$LIBS saved_cflags=$CFLAGS
  LIBS="$CURSES_LIBS $LIBS" CFLAGS="$CFLAGS $CURSES_CFLAGS"
  AC_LINK_IFELSE([AC_LANG_PROGRAM([#include <curses.h>], [return set_escdelay(1) + define_key("", 1);])], [view=yes])
  LIBS=$saved_libs CFLAGS=$saved_cflags
  AS_IF([test "$with_ncurses$view" = yesno], [AC_MSG_ERROR([--with-ncurses needs ncursesw])])])
AM_CONDITIONAL([VIEW], [test "$view" = yes])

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
  fallbacks for      ${fallbacks:- nothing}
  iconv               $with_iconv
  linked libraries    $enable_linked_libraries
  gzip through ISA-L  $with_isal
  gzip through zlib   $with_zlib
  zstd                $with_zstd
  xz                  $with_xz
  bzip2               $with_bzip2
  lz4                 $with_lz4
  archives            $with_libarchive
  kgrep-view          $view (ncursesw)
  unit tests          $unit_tests (Criterion, PCRE2)
  command-line tests  $command_tests (Python)

SUMMARY
