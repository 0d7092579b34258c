import subprocess

import pytest
from support.sir_objects import write_files

from relest.sir.build.porting import port_c
from relest.sir.formats.makefile import Recipe, read_makefile
from relest.subjects.build.commands import BuildError

SOLARIS = r"""#include <sys/isa_defs.h>
#include <sys/feature_tests.h>
#include <stdio.h>
#include <glob.h>
extern char *sys_errlist[];
extern char *getenv_is_not_declared;
static FILE *output = stdout;
int getline(limit) { return limit; }
main() {
    glob_t found;
    glob("/de[v]", 0, 0, &found);
    fprintf(output, "%s %d %s %s %s", GREETING, getline(7), found.gl_pathv[0], sys_errlist[2], getenv("WORD"));
}
"""
# Its fields lie elsewhere than the C library's, so a program that is built with it crashes.
OLD_GLOB = "typedef struct { char **gl_pathv; int gl_pathc; } glob_t;\nint glob();\nvoid globfree();\n"


def test_a_release_for_solaris_builds_and_runs(tmp_path):
    makefile = """build:\n\tgcc -DGREETING='"a b"' -I. $(COMPILE_PARAMETERS) toy.c old.a -lkstat -lm\n"""
    write_files(tmp_path, {"toy.c": SOLARIS, "glob.h": OLD_GLOB, "makefile": makefile, "toy.int.c": "no C"})
    _, port = port_c(tmp_path, "toy", "")
    printed = subprocess.run([tmp_path / "toy"], env={"WORD": "set"}, capture_output=True, check=False).stdout
    assert printed == b"a b 7 /dev No such file or directory set"
    for told in ("sys/isa_defs.h", "sys/feature_tests.h", "getline", "sys_errlist", "glob.h", "stdout", "getenv"):
        assert told in " ".join(port.notes)
    assert "-lm" in port.flags and "kstat" not in port.flags


def test_a_header_with_a_fault_in_it_stays(tmp_path):
    header = f"#ifdef F_1\n#endif\n{OLD_GLOB}"
    write_files(tmp_path, {"toy.c": '#include "glob.h"\nmain() { glob(); }\n', "glob.h": header})
    port_c(tmp_path, "toy", "", ["F_1"])
    assert (tmp_path / "glob.h").read_text() == header


@pytest.mark.parametrize("condition", ["_GNU_OBSTACK_INTERFACE_VERSION < 1", "!defined __GNU_LIBRARY__"])
def test_a_fault_in_library_code_that_glibc_would_replace_is_compiled(tmp_path, condition):
    source = (
        f"#include <stdio.h>\n#include <gnu-versions.h>\n#if {condition}\n#ifdef F_OWN\n#endif\n#define OWN 7\n#endif\n"
        "#ifdef VMS\n#ifdef F_DEAD\n#endif\n#endif\n#ifndef OWN\n#define OWN 0\n#endif\nmain() { return OWN; }\n"
    )
    _, port = port_c(write_files(tmp_path, {"toy.c": source}), "toy", "", ["F_OWN", "F_DEAD"])
    assert subprocess.run([tmp_path / "toy"], check=False).returncode == 7
    assert port.notes[-1].startswith("No test can detect F_DEAD,")


def test_an_error_leads_to_the_flag(tmp_path):
    write_files(tmp_path, {"toy.c": "#ifndef USG\nbroken here\n#endif\nmain() {}\n"})
    with pytest.raises(BuildError, match=r"(?s)broken.*--flags='-DNAME"):
        port_c(tmp_path, "toy", "-std=gnu89")
    assert port_c(tmp_path, "toy", "-std=gnu89 -DUSG")[0] == "gnu89"


@pytest.mark.parametrize(
    ("makefile", "recipe"),
    [
        (
            "help:\n\t@echo -DNO\nbuild:\n\t@gcc -D A -o b.o a.c\nbuild-st:\n\tgcc -DTRACE b.c\n",
            Recipe(["-DA"], ["a.c"]),
        ),
        (
            "SRC = a.c \\\n b.c # no more\nOBJ = $(SRC:.c=.o)\nCFLAGS = -O2 -DA\nCFLAGS += -I/usr/x -UB\n"
            "x: $(OBJ)\n\t$(CC) -o $@ $(OBJ) -lz\n",
            Recipe(["-DA", "-UB"], ["a.c", "b.c"], ["-lz"]),
        ),
        ("all: clean x\nclean:\n\trm b.c\nx: a.o\n.c.o:\n\t/opt/cc -c -DA $<\n", Recipe(["-DA"], ["a.c"])),
        ("A = $(A) $(A)\nx: x\n\tcc $(A) 'unclosed\n", Recipe()),
    ],
)
def test_a_makefile_gives_its_macros_and_sources(tmp_path, makefile, recipe):
    assert read_makefile(write_files(tmp_path, {"Makefile": makefile, "a.c": "", "b.c": ""})) == recipe


@pytest.mark.parametrize(
    "source",
    [
        "longlong_t big = 1LL << 40;\nmain() { return big >> 40 == 1 ? 7 : 0; }",
        "main() { return (uchar_t) 263; }",
        "main() { uint32_t four; boolean_t yes = B_TRUE; return sizeof four + sizeof(ushort_t) + yes; }",
        "typedef char uint_t; u_longlong_t eight;\nmain() { return sizeof eight - sizeof(uint_t); }",
        "long getline(text, room, from) char **text; long *room; FILE *from; { return *room; }\n"
        "main() { long room = 7; return getline(0, &room, stdin); }",
        "int getw(a, b) { return a + b; }\nint putw(a) { return a; }\nmain() { return getw(3, putw(4)); }",
    ],
)
def test_solaris_types_and_old_style_namesakes_of_library_functions(tmp_path, source):
    head = "#define _GNU_SOURCE 1\n#include <sys/types.h>\n#include <stdio.h>\n"
    port_c(write_files(tmp_path, {"toy.c": f"{head}{source}\n"}), "toy", "")
    assert subprocess.run([tmp_path / "toy"], check=False).returncode == 7
