/* Stands in for grep's configure script, which takes several times as long as the compiler.
   It describes Linux with the GNU C library.  */
#ifndef RELEST_CONFIG_H
#define RELEST_CONFIG_H

#define _GNU_SOURCE 1
/* The template switches every feature off, and defines gnulib's own macros.  */
#include "config.hin"

#define PACKAGE "grep"
#define PACKAGE_NAME "GNU grep"
#define PACKAGE_BUGREPORT "bug-grep@gnu.org"
#define PACKAGE_URL "https://www.gnu.org/software/grep/"
#define VERSION "3.8"
#define GREP 1

#define ARGMATCH_DIE usage (EXIT_FAILURE)
#define ARGMATCH_DIE_DECL void usage (int)
#define FLEXIBLE_ARRAY_MEMBER
#define PROMOTED_MODE_T mode_t
#define SETLOCALE_NULL_ALL_MTSAFE 1
#define SETLOCALE_NULL_ONE_MTSAFE 1
#define STACK_DIRECTION -1
#define USE_UNLOCKED_IO 0

#define D_INO_IN_DIRENT 1
#define GNULIB_CLOSE_STREAM 1
#define GNULIB_FCNTL_SAFER 1
#define GNULIB_OPENAT_SAFER 1
#define GNULIB_XALLOC 1
#define GNULIB_XALLOC_DIE 1
#define HAVE_DECL_PROGRAM_INVOCATION_SHORT_NAME 1
#define HAVE_DECL___FPENDING 1
#define HAVE_FSTATFS 1
#define HAVE_GETRLIMIT 1
#define HAVE_ISBLANK 1
#define HAVE_LANGINFO_CODESET 1
#define HAVE_OPENAT 1
#define HAVE_SETLOCALE 1
#define HAVE_SIGALTSTACK 1
#define HAVE_STDIO_EXT_H 1
#define HAVE_STRUCT_DIRENT_D_TYPE 1
#define HAVE_STRUCT_STATFS_F_TYPE 1
#define HAVE_SYS_PARAM_H 1
#define HAVE_SYS_VFS_H 1
#define HAVE_WORKING_O_NOFOLLOW 1
#define HAVE___FSWORD_T 1

/* What gnulib's generated headers would add to the C library's.  */
#include <limits.h>
#include <stddef.h>
#include <stdint.h>
#define O_BINARY 0
#define O_TEXT 0
#define O_SEARCH O_RDONLY
#define S_TYPEISTMO(status) 0
#define _GL_ATTRIBUTE_FORMAT_PRINTF_STANDARD(format, first)
#include "setlocale_null.h"
int mbscasecmp (char const *, char const *);
void *reallocarray (void *, size_t, size_t);

/* In the C locale the library may take a byte above 127 for an encoding error; gnulib mends that.  */
#include <wchar.h>
#define MBRTOWC_IN_C_LOCALE_MAYBE_EILSEQ 1
#define mbrlen rpl_mbrlen
#define mbrtowc rpl_mbrtowc
size_t mbrlen (char const *, size_t, mbstate_t *);
size_t mbrtowc (wchar_t *, char const *, size_t, mbstate_t *);

#endif
