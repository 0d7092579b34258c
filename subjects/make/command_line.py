"""Features of the command line. Each function is named after its choice in make.tsl."""

from .explicit_rules import dependency_graph
from .project import Project


def goals(project: Project) -> None:
    dependency_graph(project)
    project.options += project.rng.choices(project.targets + project.sources, k=project.rng.randint(1, 3))
    project.add_option("", "", "-s", "-R")
    project.show("$(MAKECMDGOALS)")


def overriding_variables(project: Project) -> None:
    rng, name = project.rng, project.variable()
    dependency_graph(project)
    project.add(f"{rng.choice(['', '', 'override '])}{name} {rng.choice(['=', '+=', '?=', ':='])} {project.words()}")
    if rng.random() < 0.6:
        project.environment[name] = project.words()
        project.add_option("", "-e")
    if rng.random() < 0.6:
        project.options.append(f"{name}{rng.choice(['=', ':=', '+='])}{project.words()}")
    project.show(f"$({name}) $(origin {name})", "$(MAKEOVERRIDES)")


def pretended_ages(project: Project) -> None:
    dependency_graph(project)
    source, target = project.rng.choice(project.sources), project.rng.choice(project.targets)
    project.add_option("-B", f"-W {source}", f"-W {target}", f"-o {source}", f"-o {target}", "-L")


def question_and_touch(project: Project) -> None:
    dependency_graph(project)
    project.options.remove("-n")
    project.add_option("-q", "-q", "-q -k", "-t -n", "-t", "-t -s")
    project.add(project.rng.choice(["", "", f".PHONY: {project.targets[0]}"]))


def choosing_makefiles(project: Project) -> None:
    rng = project.rng
    dependency_graph(project)
    project.makefile = rng.choice(["GNUmakefile", "makefile", "build.mk", "build.mk"])
    project.files["first.mk"] = f"NOTE = {project.words()}\nearly: ; echo '$@'\n".encode()
    if project.makefile == "build.mk":
        project.add_option("-f build.mk", "-f first.mk -f build.mk", "--file=./build.mk -f first.mk")
    elif rng.random() < 0.5:
        project.environment["MAKEFILES"] = "first.mk absent.mk"
    project.add_option("", "", "--eval=NOTE+=evaluated", "-C . --no-print-directory")
    project.show("$(NOTE) $(MAKEFILE_LIST)")


def running_recipes(project: Project) -> None:
    project.options.remove("-n")
    project.add_option("", "-s")
    project.sources += project.names(".c")
    project.targets.append(project.name())
    project.add(project.rng.choice(["", ".ONESHELL:", f"export NOTE = {project.word()}"]))
    project.rule(f"{project.targets[0]}: {' '.join(project.sources)}", "$@ $? $(NOTE)")


def failing_recipes(project: Project) -> None:
    dependency_graph(project)
    broken = project.name()
    project.add_option("", "-k", "-i", "-k -S")
    # Under -n only the line with '+' runs.
    project.add(f"{project.rng.choice(project.targets)}: {broken}", f"{broken}:")
    project.add(f"\t+{project.rng.choice(['', '', '-'])}false", "\techo 'after $@'")


def goal_without_a_rule(project: Project) -> None:
    dependency_graph(project)
    absent = project.name()
    project.add_option("", "-k", "-k", "-q")
    if project.rng.random() < 0.5:
        project.add(f"{project.rng.choice(project.targets)}: {absent}")
    else:
        project.options += project.rng.sample([absent, project.targets[-1]], 2)
