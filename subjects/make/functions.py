"""Features of functions. Each function is named after its choice in make.tsl."""

from .project import NAMES, Project


def _show_calls(project: Project, *calls: str) -> None:
    """Shows a few of the calls, with a word list for LIST, some in braces."""
    name = project.define()
    for call in project.some(*calls):
        # Braces do not shield the commas of an inner call in parentheses.
        form = "${%s}" if "(" not in call and project.rng.random() < 0.3 else "$(%s)"
        project.show(form % call.replace("LIST", project.rng.choice([f"$({name})", project.words()])))


def replacing_text(project: Project) -> None:
    rng = project.rng
    pattern, replacement = rng.choice(["%.c", "src/%", "%", "lib/%.h"]), rng.choice(["%.o", "b/%", "x", "%%"])
    old, word = rng.choice(["a", "e", ".c", "/", "er", " "]), project.word()
    _show_calls(
        project,
        f"subst {old},{rng.choice(['', 'X', '(x,y)'])},LIST",
        f"patsubst {pattern},{replacement},LIST",
        f"patsubst {word},{rng.choice(['new', '%.new'])},{word} LIST x{word} {word}",
        r"patsubst a\%%,\\%\%,a%b LIST",
        "strip   LIST  ",
        f"findstring {old},LIST",
    )


def filtering(project: Project) -> None:
    rng = project.rng
    words = [project.word() for _ in range(rng.randint(1, 5))]
    patterns = " ".join(project.some("%.c", "%.h", "src/%", "%", "lib/%.o", r"a\%b"))
    _show_calls(
        project,
        f"filter {patterns},LIST a%b",
        f"filter-out {patterns},LIST",
        f"filter {' '.join(words)},{words[0]} LIST {words[-1]}",
        f"filter-out {' '.join(words)} %.o,{words[-1]} LIST {words[-1]}",
        "sort LIST",
    )


def picking_words(project: Project) -> None:
    first = project.rng.randint(1, 3)
    last = first + project.rng.randint(0, 3)
    _show_calls(
        project,
        f"word {first},LIST",
        f"wordlist {first}, {last} ,LIST",
        "words LIST",
        "firstword LIST",
        "lastword LIST",
        "word $(words LIST),LIST",
        f"join LIST,{project.words()}",
    )


def file_names(project: Project) -> None:
    odd = project.rng.choice(["a.b/c", "dir/", ".hidden", "/top", "a.b.c", "./x/../y//z/.", "end."])
    _show_calls(
        project,
        *(f"{name} LIST {odd}" for name in ("dir", "notdir", "suffix", "basename")),
        f"addprefix {project.name()}/,LIST",
        "addsuffix .bak,LIST",
        f"abspath $(addprefix /base/,LIST {odd})",
        # The working folder's own name must not reach the output.
        "patsubst $(CURDIR)/%,%,$(abspath $(subst ../,a/../,LIST))",
    )


def conditions(project: Project) -> None:
    def operand() -> str:
        return project.rng.choice(["", " ", "$(nothing)", "LIST", "$(filter %.c,LIST)", " $(info seen) "])

    _show_calls(
        project,
        f"if {operand()},yes,no",
        f"if {operand()},LIST",
        f"if {operand()}, a ,b,c",
        f"or {operand()},{operand()},{operand()}",
        f"and {operand()},{operand()},last",
        f"if $(and {operand()},x),$(or {operand()},y),$(warning neither)",
    )


def loops_and_calls(project: Project) -> None:
    project.add(
        "swap = $(2) $(1) from $(0)",
        "reverse = $(if $(1),$(call reverse,$(wordlist 2,99,$(1))) $(firstword $(1)))",
        "map = $(foreach each,$(2),$(call $(1),$(each)))",
        "outer = $(call swap,$(3))",
    )
    _show_calls(
        project,
        "foreach each,LIST,<$(each)>",
        "foreach  each ,LIST,$(foreach other,1 2,$(each)$(other))$(origin each)",
        "call swap,LIST,second",
        "call reverse,LIST",
        f"call map,{project.rng.choice(['notdir', 'suffix', 'swap', 'origin'])},LIST",
        "call outer,a,b,LIST",
        "call  addprefix ,x,LIST",
        "call unknown,LIST",
    )


def evaluating(project: Project) -> None:
    rng = project.rng
    names, total = project.names(), project.variable()
    body = [f"$(1)_parts {rng.choice(['=', ':='])} {project.words()}", f"{total} += $$($(1)_parts)"]
    body += rng.choice([[], ["ifdef $(1)_parts", f"{total} += $(1)", "endif"], ["$(1): ; echo '$$@'"]])
    project.add("all: shown", "define template", *body, "endef")
    project.add(f"$(foreach each,{' '.join(names)},$(eval $(call template,$(each))))")
    project.show(f"$({total})", *project.some(f"$(value {total})", f"$(eval {total} := new)$({total})"))


def files_and_the_shell(project: Project) -> None:
    rng = project.rng
    project.sources += [*project.names(".c"), project.name() + ".h", f"src/{project.name()}.c"]
    project.files["list.txt"] = (project.words() + rng.choice(["\n", "\r\n", "\n\n", ""])).encode()
    if rng.random() < 0.15:
        project.add(f"printed != echo {project.words()}")
        project.show("$(printed) $(.SHELLSTATUS)")
    _show_calls(
        project,
        f"wildcard {rng.choice(['*.c', '*.[ch]', '*/*.c', '?????.c', 'none*', 'src/'])}",
        f"wildcard {project.sources[0]} missing.c *.h",
        f"notdir $(realpath missing ./src/../{project.sources[0]})",
        "file <list.txt",
        "file < missing.txt",
        f"strip $(file {rng.choice(['>', '>>'])}note.txt,LIST)$(file <note.txt)",
        rng.choice(["shell echo LIST", "shell echo one; echo; echo LIST; echo", "shell false", "shell  "]),
    )


def empty_arguments(project: Project) -> None:
    one = [
        "strip",
        "sort",
        "words",
        "firstword",
        "lastword",
        "dir",
        "notdir",
        "suffix",
        "basename",
        "wildcard",
    ]
    two = ["filter", "filter-out", "findstring", "addprefix", "addsuffix", "join", "or", "and", "call"]
    _show_calls(
        project,
        f"{project.rng.choice(one)} $(nothing)",
        f"{project.rng.choice(two)} ,LIST",
        f"{project.rng.choice(two)} {project.rng.choice(NAMES)},",
        "subst ,end,LIST",
        "patsubst ,x,LIST",
        "patsubst %,,LIST",
        "foreach each,,never",
        "foreach each,LIST,",
    )


def index_out_of_range(project: Project) -> None:
    beyond = project.rng.choice([6, 11, 41, 1000])
    _show_calls(
        project,
        f"word {beyond},LIST",
        f"wordlist 1,{beyond},LIST",
        f"wordlist {beyond},{beyond + 1},LIST",
        "wordlist 3,2,LIST",
        "wordlist 1,0,LIST",
        "word 1,",
        "word $(words x LIST),LIST",
    )
