"""The features of an assessment: the user's file, or else those that the target has to hand."""

from pathlib import Path

from relest.assessment.targets.target import Target
from relest.progress import notice
from relest.sampling.features import Features
from relest.sampling.settings import TechniqueSettings


def features_for(target: Target, technique: TechniqueSettings, file: Path | None) -> Features | None:
    # A selector of the user's own gets none unasked, so that its saved assessments still resume.
    if file is None and not (technique.is_whole and technique.uses_features):
        return None
    # These load SciPy, which most assessments do without.
    from relest.subjects.features.program import program_features
    from relest.subjects.features.words import command_features

    if file is not None:
        given = given_features(target, file)
        if technique.uses_features:
            return given
        notice(f"{technique.name} makes no use of features. Leave out --technique to use them.")
        return None
    if target.pool:
        table = program_features(target.name, target.pool, range(len(target.tests)), target.coverage)
    elif "command" in target.described:
        table = command_features(target.described["command"])
    else:
        return None
    return table.features if table.names else None


def given_features(target: Target, file: Path) -> Features | None:
    from relest.subjects.features.given import read_features

    given = read_features(file, target.tests, faults=target.faults).features
    return given if given.names else None
