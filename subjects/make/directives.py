"""Features of directives. Each function is named after its choice in make.tsl."""

from .project import Project


def _comparison(project: Project, name: str, value: str) -> str:
    rng = project.rng
    left = rng.choice([f"$({name})", f"$(strip $({name}) )", f"$(filter x,$({name}))", f"$({name}) "])
    right = rng.choice([value, value, value + "x", "", f"$({name})", "(a,b)"])
    forms = [f"({left},{right})", f"({left}, {right})", f'"{left}" "{right}"', f"'{left}'  \"{right}\""]
    return f"{rng.choice(['ifeq', 'ifneq'])} {rng.choice(forms)}"


def _branch(project: Project, condition: str) -> None:
    project.add(condition, f"taken += {project.word()}")
    if project.rng.random() < 0.7:
        project.add("else", f"taken += {project.word()}")
    project.add("endif")


def comparisons(project: Project) -> None:
    value = project.words()
    name = project.define(value)
    for _ in range(project.rng.randint(1, 3)):
        _branch(project, _comparison(project, name, value))
    project.show("$(taken)")


def definedness(project: Project) -> None:
    names = [project.define(), project.define(""), project.define("$(nothing)"), project.variable()]
    pointer = project.define(project.rng.choice(names))
    for name in project.some(*names, f"$({pointer})", "$(nothing)"):
        _branch(project, f"{project.rng.choice(['ifdef', 'ifndef'])} {name}")
    project.show("$(taken)")


def nested_conditionals(project: Project) -> None:
    rng, value = project.rng, project.word()
    name = project.define(value)

    def condition() -> str:
        return rng.choice([_comparison(project, name, value), f"ifdef {name}", f"ifndef {name}"])

    def block(depth: int) -> None:
        heads = [condition(), *(f"else {condition()}" for _ in range(rng.randint(0, 2))), "else"]
        for head in heads[: rng.randint(1, len(heads))]:
            project.add(rng.choice(["", "  "]) + head, f"taken += {project.word()}")
            if depth and rng.random() < 0.6:
                block(depth - 1)
            elif rng.random() < 0.3:
                project.add(*rng.choice([["define inner", "text", "endef"], ["shown::=x"], ["other:", "\ttrue"]]))
        project.add("endif")

    project.add("all: shown")
    block(rng.choice([1, 2, 3]))
    project.show("$(taken) $(inner)")


def multiline_definitions(project: Project) -> None:
    rng = project.rng
    name, other = project.define(), project.define()
    body = project.some(f"echo $({other})", f"@echo {project.words()}", "", "\techo endef", "echo a # kept")
    if rng.random() < 0.25:
        body += ["define inner", "true", "endef"]
    modifier = rng.choice(["", "", "override ", "export "])
    project.add(f"{modifier}define {name}{rng.choice(['', ' =', ' :=', ' +=', ' ?='])}", *body)
    project.add(rng.choice(["endef", "endef", "  endef # done"]), f"{other} = {project.word()}")
    project.show(f"$({name})", f"$(flavor {name})")


def includes(project: Project) -> None:
    rng = project.rng
    names, total = project.names(".mk"), project.variable()
    folder = rng.choice(["", "", "conf/"])
    for name in names:
        project.files[folder + name] = f"{total} += {project.words()}\n".encode()
    if rng.random() < 0.3:
        project.files[folder + names[0]] += b"include nested.inc\n"
        project.files["nested.inc"] = f"{total} := nested $({total})\n".encode()
    project.options += ["-I", rng.choice(["conf", "conf/"]), "-I", "none"] if folder else []
    listed = rng.choice([" ".join(names), f"$({project.define(' '.join(names))})", f"{folder}*.mk", f"./{names[0]}"])
    project.add(f"{rng.choice(['include', 'include', '-include', 'sinclude'])} {listed}")
    project.show(f"$({total})", "$(MAKEFILE_LIST)")


def exports(project: Project) -> None:
    rng = project.rng
    first, second, inherited = project.define(), project.define(), project.variable()
    project.environment[inherited] = project.word()
    project.add(
        *project.some(
            f"export {first}",
            f"export {first} {second}",
            f"export {second} += $({first})",
            f"unexport {inherited}",
            f"unexport {first}",
            "export",
            "unexport",
            ".EXPORT_ALL_VARIABLES:",
            f"{inherited} += more",
            f"all: export {first} += local",
        )
    )
    # Only a running shell shows what was exported; '+' starts one in spite of -n.
    run = "+" if rng.random() < 0.5 else ""
    project.add("all: shown", f'\t{run}@echo "$${first}|$${second}|$${inherited}"')
    project.show(f"$({second}) $(origin {inherited})")


def text_after_a_directive(project: Project) -> None:
    word, name = project.word(), project.variable()
    keyword = project.rng.choice(["include", "export", "define", "ifdef", "override", "vpath", "else"])
    project.add(
        *project.rng.choice(
            [
                [f"ifeq (a,a) {word}", f"{name} = yes", "endif"],
                ["ifdef nothing", f"else {word}", f"{name} = no", f"endif {word}"],
                [f"define {name} = {word}", project.words(), "endef"],
                [f"define {name}", project.words(), f"endef {word}"],
                [f"ifndef {name} # {word}", f"{name} = {project.words()}", "endif#"],
                [f"{keyword} = {project.words()}", f"{name} = $({keyword})"],
            ]
        )
    )
    project.show(f"$({name})")


def missing_includes(project: Project) -> None:
    """No rule ever makes the file, since make would then start itself again."""
    rng, name = project.rng, project.name() + ".mk"
    project.add("all: shown", f"{rng.choice(['include', '-include', '-include', 'sinclude'])} {name}")
    project.add(rng.choice(["", "", "include", f"{name}: absent", f"{name}:", f"{name}:: ; true", "%.mk: %.in ; true"]))
    project.add_option("", "", "-k")
    project.show(f"$({project.define()}) $(MAKEFILE_LIST)")
