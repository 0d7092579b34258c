"""What C written for 32-bit Solaris takes for granted, and today's Linux no longer gives."""

HEADERS = {
    "sys/isa_defs.h": """\
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
#define _BIG_ENDIAN
#else
#define _LITTLE_ENDIAN
#endif
""",
    "sys/varargs.h": "#include <stdarg.h>\n",
    "sys/filio.h": "#include <sys/ioctl.h>\n",
    "sys/ttold.h": "#include <sys/ioctl.h>\n",
    "sys/mkdev.h": "#include <sys/sysmacros.h>\n",
    "sys/int_types.h": "#include <stdint.h>\n",
    "sys/int_limits.h": "#include <stdint.h>\n",
    "ieeefp.h": "#include <math.h>\n",
}
"""Any other missing header gets an empty shim."""

_TYPES = {
    "unsigned char": ("uchar_t", "unchar", "u_char"),
    "unsigned short": ("ushort_t", "ushort", "u_short"),
    "unsigned int": ("uint_t", "uint", "u_int", "major_t", "minor_t"),
    "unsigned long": ("ulong_t", "ulong", "u_long", "pgcnt_t"),
    "long long": ("longlong_t", "offset_t", "hrtime_t"),
    "unsigned long long": ("u_longlong_t", "u_offset_t", "len_t", "diskaddr_t"),
    "short": ("cnt_t", "index_t", "pri_t"),
    "char *": ("caddr_t",),
    "__INT64_TYPE__": ("off64_t",),
    "__UINT64_TYPE__": ("ino64_t",),
}
_SIZED = [f"{sign}int{size}" for sign in ("", "u") for size in (8, 16, 32, 64, "ptr", "max")]
NAMES = {
    **{name: f"typedef {meaning} {name};" for meaning, names in _TYPES.items() for name in names},
    **{f"{name}_t": f"typedef __{name.upper()}_TYPE__ {name}_t;" for name in (*_SIZED, "ptrdiff")},
    **dict.fromkeys(("boolean_t", "B_FALSE", "B_TRUE"), "typedef enum { B_FALSE, B_TRUE } boolean_t;"),
    "MAXNAMELEN": "#define MAXNAMELEN 256",
}
"""What Solaris's <sys/types.h> and its like declare. Each is added only if the compiler misses it."""

WITHOUT_GLIBC = {"gnu-versions.h": "", "features.h": "#include_next <features.h>\n#undef __GNU_LIBRARY__\n"}
"""Two ways to hide glibc from a source that asks for it, the milder first."""

CONSTANT_STREAMS = """\
#ifdef __GLIBC__
extern struct _IO_FILE _IO_2_1_stdin_, _IO_2_1_stdout_, _IO_2_1_stderr_;
#undef stdin
#undef stdout
#undef stderr
#define stdin (&_IO_2_1_stdin_)
#define stdout (&_IO_2_1_stdout_)
#define stderr (&_IO_2_1_stderr_)
#endif
"""
"""On Solaris the three streams are constants, so they may initialise a static variable."""

_TABLE = """\
char *{function}(int), *strdup(const char *);
char *{name}[{size}];
__attribute__((constructor)) static void fill_{name}(void) {{
    int number;
    for (number = 0; number < {size}; number++) {name}[number] = strdup({function}(number));
}}
"""
DEFINITIONS = {
    "sys_errlist": _TABLE.format(name="sys_errlist", function="strerror", size=134),
    "sys_nerr": "int sys_nerr = 134;\n",
    "sys_siglist": _TABLE.format(name="sys_siglist", function="strsignal", size=65),
    "_sys_siglist": _TABLE.format(name="_sys_siglist", function="strsignal", size=65),
}
"""What the C library has dropped."""

POINTER_FUNCTIONS = {
    **dict.fromkeys(
        (
            *("asctime", "basename", "ctime", "dirname", "getcwd", "getenv", "getlogin", "getpass", "getwd"),
            *("gettext", "mktemp", "realpath", "setlocale", "strerror", "strsignal", "strtok", "tempnam"),
            *("tmpnam", "ttyname"),
        ),
        "char *",
    ),
    **dict.fromkeys(("bsearch", "memalign", "mmap", "valloc"), "void *"),
}
"""Called without a declaration, these lose half of their result on a 64-bit machine. Compilers know many others."""
