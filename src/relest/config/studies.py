"""Settings of the beta, sequential, effort and representativeness studies."""

from relest.files.settings import Settings


class BetaSettings(Settings):
    pass


class SequentialSettings(Settings):
    pass


class EffortSettings(Settings):
    pass


class RepresentativenessSettings(Settings):
    pass
