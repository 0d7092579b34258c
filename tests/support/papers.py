"""Run one paper's study without the workflow."""


def study_config(**own):
    return {"seed": 1, "significance": 0.01, "profiles": 1, "trial": {"profiles": 24}, "execution": {}, **own}
