# The checked config, and what all rules share.

import os
import re
import sys
from contextlib import contextmanager
from pathlib import Path

from relest.config.schema import with_plug_ins_found
from relest.studies.config import Config
from relest.studies.papers import studies
from relest.errors import RelestError
from relest.files.settings import read_yaml, validate
from relest.digest import code_digest
from relest.progress import fatal
from relest.workflow.jobs import lock_study, uses_conda
from relest.workflow.catalogue import Catalogue
from relest.workflow.config_files import check_keys, original
from relest.workflow.snakemake_patches import lift_default_rate_limit, patch_snakemake

patch_snakemake()

ENVIRONMENT = str(ROOT / "workflow" / "envs" / "tools.yaml")
CONFIG_FILES = [original(Path(file)) for file in workflow.configfiles]
USERS_FILES = [file for file in CONFIG_FILES if file != ROOT / "config" / "config.yaml"]
# Where a relative path in the config is looked for, in order.
SEARCHED = [Path.cwd(), *(file.parent for file in USERS_FILES if file.parent != ROOT / "config"), ROOT]
CONFIG_SOURCE = " or ".join(
    [*map(str, dict.fromkeys(USERS_FILES or CONFIG_FILES)), *["--config"] * bool(workflow.config_settings.config)]
)


@contextmanager
def plain_errors():
    """Stop with a user's error as one message; Snakemake would add a traceback."""
    try:
        yield
    except RelestError as error:
        fatal(str(error))
        os._exit(2)


with plain_errors():
    for file in workflow.configfiles:
        check_keys(Path(file))
    # Snakemake skips `configfile:` in a module that is given a config.
    GIVEN = read_yaml(ROOT / "config" / "config.yaml") | config
    SETTINGS = validate(Config, with_plug_ins_found(GIVEN, SEARCHED), CONFIG_SOURCE)


def settings(*keys):
    """These keys of the checked config, as a rule's param."""
    return SETTINGS.model_dump(mode="json", include=set(keys))


def script_digest(name):
    """A digest of a script and of all that it imports, as a rule's param: Snakemake sees only the script."""
    return code_digest(ROOT / "workflow" / "scripts" / name)


def section_outputs(study, title):
    """A study's part of the report. `snakemake --report` shows its figures and tables under `title`."""
    return {
        "section": f"results/{study}/section.json",
        "captions": f"results/{study}/captions.rst",
        "figures": report(
            directory(f"results/{study}/figures"),
            caption="../report/figure.rst",
            patterns=["{name}.png"],
            category=title,
        ),
        "tables": report(
            directory(f"results/{study}/tables"), caption="../report/table.rst", patterns=["{name}.csv"], category=title
        ),
    }


with plain_errors():
    CATALOGUE = Catalogue(
        SETTINGS.subjects,
        SEARCHED,
        config_files=CONFIG_FILES,
        cache=SETTINGS.cache,
        strict=SETTINGS.strict,
        in_conda=uses_conda(workflow),
        quiet=not workflow.is_main_process,
    )
SUBJECTS = CATALOGUE.configured


def download_record():
    if workflow.is_main_process:
        checkpoints.download_sources.get()
    return Path(rules.download_sources.output[0])


def left_out_subjects():
    with plain_errors():
        # A dry run takes every download to succeed, so that it can show the builds to come.
        return CATALOGUE.left_out(None if workflow.dryrun else download_record)


def available_subjects():
    """Call this only in input and params functions: it may have to wait for the downloads."""
    left_out = left_out_subjects()
    return [name for name in SUBJECTS if name not in left_out]


def matrices(wildcards):
    return [f"results/subjects/{name}/fault_matrix.csv" for name in available_subjects()]


def subject_facts(wildcards):
    return [f"results/subjects/{name}/subject.json" for name in available_subjects()]


def subject_recipe(wildcards):
    with plain_errors():
        return CATALOGUE.recipe(wildcards.name)


def run_recipe(wildcards):
    with plain_errors():
        return CATALOGUE.run_recipe(wildcards.name)


def subject_shards(wildcards):
    with plain_errors():
        return CATALOGUE.shards(wildcards.name)


def subject_memory(wildcards):
    with plain_errors():
        return CATALOGUE.memory_mb(wildcards.name)


def doubling(minutes):
    """A run time that doubles with each retry. A retry keeps the versions that were finished."""
    return lambda wildcards, attempt: minutes * 2 ** (attempt - 1)


def if_injected(file):
    """One of a subject's work files, as the input of a rule, where its faults are injected."""

    def input_file(wildcards):
        with plain_errors():
            return f"work/{wildcards.name}/{file}" if CATALOGUE.injects_faults(wildcards.name) else []

    return input_file


def shard_files(wildcards):
    return [f"work/{wildcards.name}/shard-{number + 1}.json" for number in range(subject_shards(wildcards))]


def after_downloads(wildcards):
    left_out_subjects()
    return rules.download_sources.output if workflow.dryrun and CATALOGUE.downloads else []


def subject_pattern(*kinds):
    return "|".join(map(re.escape, CATALOGUE.names(*kinds))) or "(?!)"


def features_source(wildcards):
    is_table = wildcards.name in CATALOGUE.names("table")
    return (
        f"results/subjects/{wildcards.name}/fault_matrix.csv" if is_table else f"work/{wildcards.name}/prepared.pickle"
    )


def all_features(wildcards):
    return [f"results/subjects/{name}/features.npz" for name in available_subjects()] if USES_SUBJECTS else []


def given_features(wildcards):
    with plain_errors():
        return CATALOGUE.given_features(wildcards.name)


def given_scores(wildcards):
    with plain_errors():
        return CATALOGUE.given_scores(wildcards.name)


def scores_file(wildcards):
    needed = any(technique.uses_scores for technique in SETTINGS.techniques)
    return f"work/{wildcards.name}/scores.npy" if needed and CATALOGUE.configured[wildcards.name].entry.scores else []


def hints_file(wildcards):
    return [] if wildcards.name in CATALOGUE.names("table") else f"results/subjects/{wildcards.name}/hints.csv"


def features_file(wildcards):
    needed = any(technique.uses_features for technique in SETTINGS.techniques)
    return f"results/subjects/{wildcards.name}/features.npz" if needed else []


def tried_subjects():
    """The subjects on which the paper's claims are tried."""
    available = available_subjects()
    return [name for name in available if name in SETTINGS.trial.subjects] or available


def subject_digests(wildcards):
    return {name: CATALOGUE.run_recipe(name)["content"] for name in available_subjects()} if USES_SUBJECTS else {}
