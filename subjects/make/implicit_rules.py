"""Features of implicit rules. Each function is named after its choice in make.tsl."""

from itertools import pairwise

from .project import Project

RECIPE = "$@ from $^ stem $*"


def _goals(project: Project, source: str, *made: str) -> list[str]:
    """Stems with a source each; `all` needs the last thing made from them. The forms hold a '%'."""
    folder = project.rng.choice(["", "", "src/"])
    stems = [folder + name for name in project.names()]
    project.sources += [source.replace("%", stem) for stem in stems]
    project.targets += [form.replace("%", stem) for form in made for stem in stems]
    project.add("all: " + " ".join(made[-1].replace("%", stem) for stem in stems))
    return stems


def pattern_rules(project: Project) -> None:
    rng = project.rng
    target = rng.choice(["%.o", "%.o", "obj/%.o", "%_test"])
    stems = _goals(project, "%.c", target)
    project.sources.append("common.h")
    project.rule(f"{target}{rng.choice(['', '', ' %.d'])}: %.c {rng.choice(['', 'common.h', '| common.h'])}", RECIPE)
    project.add(rng.choice(["", f"all: {stems[0]}.d\n{stems[0]}.d:", f"{project.targets[0]}: common.h"]))


def static_patterns(project: Project) -> None:
    _goals(project, "%.c", "%.o")
    project.sources.append("common.h")
    targets = " ".join(project.targets) + project.rng.choice(["", "", " stray.txt"])
    project.add(project.rng.choice(["", "", ".SECONDEXPANSION:"]))
    needs = project.rng.choice(["%.c", "%.c common.h", "common.h | %.c", ""])
    project.rule(f"{targets}: %.o: {needs}", RECIPE)


def chains(project: Project) -> None:
    rng = project.rng
    forms = ["%.y", "%.c", "%.s", "%.o"][rng.randint(0, 1) :]
    stems = _goals(project, forms[0], *rng.choice([forms[1:], forms[-1:]]))
    for source, target in pairwise(forms):
        project.rule(f"{target}: {source}", RECIPE)
    middle = forms[1].replace("%", stems[0])
    kept = [f".SECONDARY: {middle}", f".PRECIOUS: {forms[1]}", f".INTERMEDIATE: {middle}", f"other: {middle}"]
    project.add(rng.choice(["", "", *kept, f"{forms[1]}: NOTE = middle", "%.y: %.o ; echo 'loop $@'"]))


def suffix_rules(project: Project) -> None:
    rng = project.rng
    target = rng.choice([".out", ".out", ""])
    _goals(project, "%.in", "%" + target)
    project.add(rng.choice([".SUFFIXES: .in .out", ".SUFFIXES:\n.SUFFIXES: .out .alt .in"]))
    project.add(rng.choice(["", "", "", ".POSIX:"]))
    project.rule(f".alt{target}:", "other $@")
    project.rule(f".in{target}:{rng.choice(['', '', '', ' Makefile'])}", "$@ from $< stem $*")


def competing_rules(project: Project) -> None:
    rng = project.rng
    stems = _goals(project, "%.c", "%.o")
    project.sources += [f"{stem}.s" for stem in stems if rng.random() < 0.5]
    start = stems[0].rpartition("/")[2][0]
    heads = ["%.o: %.s", "%.o: %.c %.h", f"{start}%.o: {start}%.c", "src/%.o: src/%.c"]
    chosen = [*project.some(*heads), "%.o: %.c"]
    for number, head in enumerate(rng.sample(chosen, len(chosen))):
        project.rule(head, f"rule {number}: {RECIPE}")
    project.add(rng.choice(["", f"{stems[0]}.h: ; echo 'header $@'", "VPATH = src"]))


def patterns_expanded_twice(project: Project) -> None:
    project.add(".SECONDEXPANSION:")
    _goals(project, "%.c", "%.o")
    project.sources.append("common.h")
    forms = [
        "$$*.c",
        "$$(addsuffix .c,%)",
        "$$(basename $$@).c",
        "%.c $$(late)",
        "%.c | $$(late)",
        "$$(late) $$(none) %.c",
    ]
    project.rule(f"%.o: {project.rng.choice(forms)}", RECIPE + " after $|")
    project.add(project.rng.choice(["late = common.h", "%.o: late = common.h"]))


def built_in_rules(project: Project) -> None:
    """The tools that the chosen rules would run are replaced by echo."""
    rng = project.rng
    project.options.remove("-r")
    project.add("CC = echo cc", "CXX = echo c++", "AS = echo as", "AR = echo ar", "RM = echo rm")
    project.add(f"{rng.choice(['CFLAGS', 'CPPFLAGS', 'LDLIBS'])} = -{project.name()}")
    if rng.random() < 0.25:
        members = project.names()
        project.sources += [f"{member}.c" for member in members]
        project.add(f"all: lib.a({' '.join(f'{member}.o' for member in members)})")
    else:
        _goals(project, rng.choice(["%.c", "%.cc", "%.s"]), rng.choice(["%.o", "%"]))


def match_anything(project: Project) -> None:
    rng = project.rng
    _goals(project, "%.in", "%")
    project.rule(f"%{rng.choice([':', '::'])} %.in", RECIPE)
    project.add(
        *project.some(
            "%.in: %.raw ; echo 'raw $@'",
            "%.txt: ; echo 'text $@'\nall: extra.txt",
            "%:: store/% ; echo 'stored $@'",
            ".PHONY: all",
            ".DEFAULT: ; echo 'default $@'\nall: absent",
        )
    )


def cancelled_rules(project: Project) -> None:
    stems = _goals(project, "%.c", "%.o")
    project.sources.append(f"{stems[0]}.s")
    project.add_option("", "-k")
    project.rule("%.o: %.c", RECIPE)
    project.add(*project.some("%.o: %.c", "%.o: %.s ; echo 'assembled $@'", "%.o: %.c ; echo 'new $@'", "%.o:"))
