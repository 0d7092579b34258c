"""Options with which a test runner stores what it sees in place of comparing it, and so passes whatever it sees."""

import re
from collections.abc import Mapping, Sequence
from pathlib import PurePath

_VERB = r"(update|regen|regenerate|rewrite|overwrite|accept|approve|record)"
_NOUN = r"(snapshots?|snaps?|goldens?|baselines?|expect|expected|insta)"
UPDATING = (
    rf"(.*[-_])?({_VERB}[-_]?(new_)?{_NOUN}|{_NOUN}[-_]?{_VERB}|force[-_]regen|regen[-_]all|inline-snapshot)([-_].*)?"
)
"""The name of such an option or variable, in either case."""
_TAKE_U = re.compile(r"(^|\s)(jest|vitest|playwright|react-scripts|ava|npm|pnpm|yarn|bun)(\.[cm]?js)?$")
_MODES = ("all", "changed", "missing", "new", "true", "1")


def without_update_options(words: Sequence[str]) -> list[str]:
    """The command without them. `-u` means other things to other programs, so it goes only after a known one."""
    kept: list[str] = []
    dropped = False
    for word in words:
        name = word.partition("=")[0]
        is_short = name in ("-u", "--update") and any(_TAKE_U.search(PurePath(one).name) for one in kept)
        is_setting = (word.startswith("--") or "=" in word) and re.fullmatch(r"[\w-]+", name)
        is_long = is_setting and _is_updating(name) and not name.startswith("--no-")
        dropped = bool(is_short or is_long or (dropped and word in _MODES))
        if not dropped:
            kept.append(word)
    return kept


def without_update_variables(environment: Mapping[str, str]) -> dict[str, str]:
    """One that switches updates off stays."""
    return {
        name: value
        for name, value in environment.items()
        if not (_is_updating(name) and value.lower() in (*_MODES, "yes", "on", "always", "overwrite", "force"))
    }


def _is_updating(name: str) -> bool:
    return bool(re.fullmatch(UPDATING, name, re.IGNORECASE))
