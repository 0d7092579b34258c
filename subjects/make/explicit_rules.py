"""Features of explicit rules. Each function is named after its choice in make.tsl."""

from .project import Project


def dependency_graph(project: Project) -> None:
    rng = project.rng
    project.sources += project.names(".c")
    rules = []
    for _ in range(len(project.sources) + rng.randint(0, 2)):
        earlier, target = project.sources + project.targets, project.name()
        needs = project.targets[-1:] + rng.sample(earlier, rng.randint(1, min(3, len(earlier))))
        rules.append(f"{target}: {' '.join(needs)}")
        project.targets.append(target)
    for index, head in enumerate(reversed(rules)):
        if index and rng.random() < 0.15:
            project.add(head)
        else:
            project.rule(head, "$@ because of $?")


def _one_target(project: Project, folder: str = "") -> tuple[str, str]:
    """A new target, and its new sources as a list."""
    sources = [folder + name for name in project.names(".c")]
    project.sources += sources
    project.targets.append(folder + project.name() + ".o")
    return project.targets[-1], " ".join(sources)


def automatic_variables(project: Project) -> None:
    target, sources = _one_target(project, project.rng.choice(["", "src/"]))
    shown = project.some("$<", "$^", "$+", "$?", "$*", "$(@D) $(@F)", "$(^D) $(?F)", "$(<F)", "$%")
    project.add(project.rng.choice(["", ".SUFFIXES: .o", f"{target}: {project.sources[-1]}"]))
    project.rule(f"{target}: {sources} {project.sources[0]}", " | ".join(shown))


def order_only_prerequisites(project: Project) -> None:
    rng, folder = project.rng, project.name()
    target, sources = _one_target(project)
    project.targets.append(folder)
    both = rng.choice(["", "", project.sources[0]])
    project.rule(f"{target}: {rng.choice([sources, sources, ''])} | {folder} {both}", "$@ $^ after $|")
    project.rule(f"{folder}: {rng.choice(['', sources])}")


def double_colons(project: Project) -> None:
    target, _ = _one_target(project)
    project.rule(f"all: {target}")
    for source in project.sources + project.rng.choice([[], [""]]):
        project.rule(f"{target}:: {source}", "$@ for $?")
    project.add(project.rng.choice(["", "", f"{target}::", f".PHONY: {target}"]))


def several_targets(project: Project) -> None:
    _, sources = _one_target(project)
    project.targets += project.names(".h")
    targets = " ".join(project.targets)
    project.rule(f"all: {targets}")
    project.rule(f"{targets} {project.rng.choice([':', '&:'])} {sources}")
    project.add(project.rng.choice(["", f"{project.targets[-1]}: Makefile"]))


def special_targets(project: Project) -> None:
    dependency_graph(project)
    target = project.rng.choice(project.targets)
    listing = [
        ".PHONY",
        ".INTERMEDIATE",
        ".SECONDARY",
        ".PRECIOUS",
        ".SILENT",
        ".IGNORE",
        ".LOW_RESOLUTION_TIME",
    ]
    project.add(
        *project.some(
            *(f"{special}: {target}" for special in listing),
            ".SECONDARY:",
            ".ONESHELL:",
            f".DEFAULT: ; echo 'default $@'\n{target}: absent",
            f"{target}: FORCE\nFORCE:",
            f"{target}: .EXTRA_PREREQS = extra\nextra: ; echo '$@'",
        )
    )


def second_expansion(project: Project) -> None:
    target, sources = _one_target(project)
    project.add(".SECONDEXPANSION:")
    needs = project.some("$$(late)", "$$($$@_parts)", "$$(firstword $$(late))", "$$< $$^", "| $$(late)")
    project.add(project.rng.choice(["", f"{target}: {project.sources[0]}"]))
    project.rule(f"{target}: {' '.join(needs)}", "$@ $+ after $|")
    project.add(f"late = {sources}", f"{target}_parts = {project.sources[-1]}")


def search_paths(project: Project) -> None:
    rng = project.rng
    target, sources = _one_target(project, "src/")
    library = "own" + project.name()
    project.sources.append(rng.choice(["", "src/"]) + f"lib{library}.a")
    project.add(rng.choice(["VPATH = src", "VPATH = none:src/", "vpath % src", "vpath %.c src\nvpath %.a none src"]))
    project.add(rng.choice(["", "", "GPATH = src", "vpath %.o src", "vpath %.h", ".LIBPATTERNS = lib%.a bad"]))
    needs = sources.replace("src/", "") + rng.choice(["", f" -l{library}"])
    project.rule(f"all: {target.removeprefix('src/')}")
    project.rule(f"{target.removeprefix('src/')}: {needs}")


def cycles_and_repeats(project: Project) -> None:
    dependency_graph(project)
    first, last = project.targets[0], project.targets[-1]
    project.add(
        *project.some(
            f"{first}: {last}",
            f"{last}: {last}",
            f"{first}: ; echo 'again $@'",
            f"{last} {last}: ; echo 'twice $@'",
            f"{last}: {first} {first}",
        )
    )


def odd_names(project: Project) -> None:
    name = project.name()
    written, meant = project.rng.choice(
        [(rf"{name}\{symbol}x", f"{name}{symbol}x") for symbol in " :#"]
        + [(f"./{name}", name), (f".//./{name}", name), (f"{name}$$x", f"{name}$x"), (f".{name}", f".{name}")]
    )
    _, sources = _one_target(project)
    project.targets = [meant]
    project.rule(f"all: {written}")
    project.rule(f"{written}: {project.rng.choice([sources, '*.c', '[a-z]*.c', f'$(strip {sources})'])}")
    project.add(project.rng.choice(["", "$(nothing): ; true", "rule = more: ; true\n$(rule)", "all: ; # none"]))
