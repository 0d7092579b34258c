"""Features of variables. Each function is named after its choice in make.tsl."""

from .project import Project

OPERATORS = ["=", ":=", "::=", "?=", "+="]


def flavours(project: Project) -> None:
    rng = project.rng
    base, derived = project.variable(), project.variable()
    project.add(f"{base} = {project.words()}")
    for _ in range(rng.randint(1, 3)):
        blank = rng.choice(["", " ", "\t"])
        project.add(f"{derived}{blank}{rng.choice(OPERATORS)}{blank}{project.word()} $({base})")
        project.add(f"{base} {rng.choice(OPERATORS)} {project.word()}")
    project.show(f"${{{derived}}}", *project.some(f"$(flavor {derived})", f"$(value {derived})", f"$({base})"))


def appending(project: Project) -> None:
    rng = project.rng
    name, late = project.variable(), project.variable()
    first = rng.choice([f"{name} =", f"{name} := {project.words()}", f"{name} = $({late})", ""])
    project.add(rng.choice(["", "override "]) + first if first else "")
    for _ in range(rng.randint(1, 4)):
        value = rng.choice([project.words(), f"$({late})", ""])
        project.add(f"{rng.choice(['', '', 'override '])}{name} += {value}")
    project.add(f"{late} = {project.word()}")
    project.show(f"$({name})", f"$(origin {name}) $(flavor {name})")


def substitution_references(project: Project) -> None:
    name, suffix = project.define(), project.define(".o")
    forms = [
        ".c=.o",
        "%.c=obj/%.o",
        "=.bak",
        ".h=",
        "src/%=%",
        f".c=$({suffix})",
        "%=<%>",
        r"\%.c=%",
        ".c",
        "%.o=x",
    ]
    project.show(*(f"$({name}:{form})" for form in project.some(*forms)))


def computed_names(project: Project) -> None:
    kind, base = project.name(), project.name()
    selector = project.define(kind)
    project.add(f"{base}_{kind} = {project.words()}", f"$({selector})_copy := $({base}_{kind})", "x = y", "y = x")
    project.show(
        *project.some(
            f"$({base}_$({selector}))",
            f"${{$({selector})_copy}}",
            f"$({base}_$({selector}):.c=.o)",
            f"$({base}_$(subst _,,_$({selector})))",
            "$x$($x)$($($x))",
        )
    )


def _scoped_values(project: Project, scopes: list[str], top: str, leaves: list[str]) -> None:
    rng = project.rng
    name = project.define() if rng.random() < 0.8 else project.variable()
    for _ in range(rng.randint(1, 4)):
        modifier = rng.choice(["", "", "", "override ", "private ", "export "])
        project.add(f"{rng.choice(scopes)}: {modifier}{name} {rng.choice([*OPERATORS, '+='])} {project.word()}")
    if rng.random() < 0.2:
        project.options.append(f"{name}={project.word()}")
    project.show(f"$({name})")
    project.rule(f"{top}: {' '.join(leaves)} shown", f"$@ $({name})")
    project.rule(f"{' '.join(leaves)}:", f"$@ $({name}) $(origin {name})")


def target_specific_values(project: Project) -> None:
    top, leaves = project.name(), project.names(".o")
    _scoped_values(project, [top, top, *leaves, " ".join(leaves)], top, leaves)


def pattern_specific_values(project: Project) -> None:
    top, leaves = project.name() + ".out", [*project.names(".o"), f"lib/{project.name()}.o"]
    _scoped_values(project, ["%.o", "%", "lib/%", "lib/%.o", "%.out", f"{leaves[0][:2]}%.o"], top, leaves)


def special_variables(project: Project) -> None:
    name, goal = project.define(), project.name()
    project.rule(f"{goal}: shown")
    project.add(project.rng.choice(["", ".DEFAULT_GOAL := shown", ".DEFAULT_GOAL :=", "MAKEFLAGS += -k"]))
    project.show(
        *project.some(
            f"$(sort $(filter {name} MAKEFILE%,$(.VARIABLES)))",
            "$(.DEFAULT_GOAL)",
            "$(MAKEFILE_LIST)",
            "$(MAKEFLAGS)",
            "$(MAKELEVEL) $(MAKE_VERSION)",
            "$(.RECIPEPREFIX)",
            "$(SHELL) $(origin SHELL) $(.SHELLFLAGS)",
            "$(origin @) $(origin CC) $(origin MAKEFILE_LIST)",
        )
    )


def blanks_and_escapes(project: Project) -> None:
    words = project.words()
    values = [f"{words}   # note", rf"{words}\#kept", rf"{words}\\#cut", f"$() {words} $()", f"$${words}$$"]
    values += [
        f"{words}$",
        f"a=b:{words};c",
        f"$(subst #,-,a#{words})",
        f"{words} \\\n\\\n  end",
        f"a$\\\n {words}",
    ]
    project.add(project.rng.choice(["", "", "", ".POSIX:"]))
    project.show(*(f"$({project.define(value)})" for value in project.some(*values)))


def undefined_variables(project: Project) -> None:
    name, never = project.define(), project.variable()
    project.add_option("", "--warn-undefined-variables")
    project.add(
        *project.some(
            f"undefine {name}",
            f"override undefine {name}",
            f"undefine {never}",
            f"override {name} = {project.word()}",
            f"{name} ?= $({never})",
        )
    )
    project.show(f"$({name})$({never}:a=b)", f"$(origin {name}) $(flavor {name}) $(value {never})")
