"""Turns a frame of make.tsl into a call of make, its makefile and the files on disk."""

import random

from relest import Frame, TestCase

from . import command_line, directives, explicit_rules, functions, implicit_rules, variables
from .project import NAMES, Project

DOMAINS = {
    "variables": variables,
    "functions": functions,
    "directives": directives,
    "explicit rules": explicit_rules,
    "implicit rules": implicit_rules,
    "command line": command_line,
}

# NAME stands for a random name.
UNUSUAL_MAKEFILES = {
    "variable refers to itself": "NAME = a $(NAME)\nall: ; echo '$(NAME)'",
    "unterminated reference": "all: ; echo $(NAME",
    "empty variable name": "$(NAME) = value",
    "too few arguments": "$(subst NAME,b)",
    "unterminated call": "X := $(strip NAME",
    "index is no number": "$(word NAME,a b)",
    "index of zero": "$(word 0,NAME)",
    "unknown file operation": "$(file NAME)",
    "error function": "$(warning first)\n$(error NAME)",
    "missing endif": "ifdef NAME\nall:",
    "stray endif": "NAME:\nendif",
    "second else": "ifdef NAME\nelse\nelse\nendif",
    "bad comparison": "ifeq (NAME\nendif",
    "missing endef": "define NAME\ntext",
    "missing separator": "NAME",
    "blanks for a tab": "NAME:\n        echo",
    "recipe before a target": "\techo NAME",
    "recipe without a rule": "; echo NAME",
    "one and two colons": "NAME: a\nNAME:: b",
    "group without a recipe": "NAME other &: a",
    "byte order mark": "\ufeffNAME: ; echo '$@'",
    "NUL in a line": "\0rest\nNAME: ; echo '$@'",
    "pattern and plain targets": "%.o NAME: %.c ; true",
    "static pattern without a stem": "NAME.o: x.o: x.c",
    "two static patterns": "NAME.o: %.o %.d: %.c",
    "no targets": "NAME = value",
    "unknown option": "NAME:",
    "missing makefile": "NAME:",
}
UNUSUAL_OPTIONS = {"unknown option": ("--no-such-option",), "missing makefile": ("-f", "absent.mk")}


def make_test(frame: Frame, rng: random.Random) -> TestCase:
    if unusual := frame["Unusual makefile"]:
        makefile = UNUSUAL_MAKEFILES[unusual].replace("NAME", rng.choice(NAMES)) + "\n"
        return TestCase(("-r", "-n", *UNUSUAL_OPTIONS.get(unusual, ())), files={"Makefile": makefile.encode()})
    project = Project(frame, rng)
    getattr(DOMAINS[str(frame["Domain"])], str(frame["Feature"]).replace(" ", "_"))(project)
    return project.test()
