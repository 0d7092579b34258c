"""What the Snakefile must know of the subjects before any job runs. It keeps to light imports."""

import hashlib
import json
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from relest.config.subject_file import Archive, Extra
from relest.config.subjects import SubjectEntry
from relest.digest import code_digest
from relest.errors import InputError, UnavailableError
from relest.execution.model import Limits
from relest.execution.runner import Runner, runner_named, runner_names
from relest.execution.tool_versions import JDK
from relest.files.atomic import write_json
from relest.files.trees import file_digest, source_files, tree_digest
from relest.loading.load import load_subject, named_paths
from relest.loading.locate import locate_all, locate_file
from relest.progress import notice
from relest.subjects.description.location import SubjectLocation
from relest.subjects.description.model import Subject
from relest.subjects.sources.availability import local_archive, missing_pytest, missing_tools, required_tools
from relest.subjects.sources.download import fetch
from relest.subjects.sources.toolchain import toolchain, versions_of
from relest.subjects.tables.kinds import files_of, tool_of
from relest.workflow.job_sizes import SIEMENS_VERSIONS_A_SHARD, TABLE_MB, job_memory_mb, shard_count

CONDA_TOOLS = ("cc", "gcc", "make", "patch", *JDK)
"""What workflow/envs/tools.yaml brings."""
UNKNOWN_VERSIONS = 24
"""What is assumed of a packed object, or of a FaultSeeds.h, to cut its work into shards."""
LAST_STEP_KEYS = frozenset(
    {"sanitize", "published_matrix", "description", "language", "version", "stand_in_for", "held_out"}
)
"""The keys of a subject that only the job that writes its matrix reads."""


class Catalogue:
    """The configured subjects, each under the name of its folder in the results."""

    def __init__(
        self,
        entries: Iterable[SubjectEntry],
        roots: Sequence[Path],
        *,
        config_files: Collection[Path] = (),
        cache: str | None = None,
        strict: bool = False,
        in_conda: bool = False,
        quiet: bool = False,
    ) -> None:
        self.configured = locate_all(entries, roots)
        self._features = {
            name: locate_file(located.entry.features, "features", roots)
            for name, located in self.configured.items()
            if located.entry.features
        }
        self._score_files = {name: _score_file(located, roots) for name, located in self.configured.items()}
        self._config_files, self._cache, self._strict = config_files, cache, strict
        self._provided = CONDA_TOOLS if in_conda else ()
        self._loaded: dict[str, Subject] = {}
        self._recipes: dict[str, dict[str, Any]] = {}
        self._announced = set(self.configured) if quiet else set()

    def names(self, *kinds: str) -> list[str]:
        return [name for name, located in self.configured.items() if located.kind in kinds]

    def sources(self) -> list[Path]:
        """The files and folders that the config's subjects name."""
        given = [*self._features.values(), *filter(None, self._score_files.values())]
        return [located.path for located in self.configured.values()] + given

    def recipe(self, name: str) -> dict[str, Any]:
        """`run_recipe`, with what only the last step reads: when this changes, the matrix is written again."""
        located, recipe = self.configured[name], self.run_recipe(name)
        entry = located.entry.model_dump(mode="json", exclude_unset=True, include=set(LAST_STEP_KEYS))
        recipe = recipe | {"entry": recipe["entry"] | entry}
        if subject := self._subject(located):
            published = subject.spec.published_matrix
            recipe["last_step"] = subject.spec.model_dump_json(include=set(LAST_STEP_KEYS))
            recipe["published"] = published and file_digest(subject.folder / published)
        return recipe

    def run_recipe(self, name: str) -> dict[str, Any]:
        """Where the subject is and a digest of its files, and its tools: when this changes, its tests run again."""
        if name not in self._recipes:
            located = self.configured[name]
            # Columns of scores change how the table is read, but a file of them does not.
            unread = {"features", *LAST_STEP_KEYS, *(["scores"] if self._score_files[name] else [])}
            entry = located.entry.model_dump(mode="json", exclude_unset=True, exclude=unread)
            self._recipes[name] = {
                "entry": entry | {"path": str(located.path), "name": located.name},
                "content": self._content_digest(located),
                # Snakemake itself notices a change to a conda environment.
                "toolchain": {
                    tool: version for tool, version in self._toolchain(located).items() if tool not in self._provided
                },
            }
            if located.kind == "table" and (tool := tool_of(located.path)):
                self._recipes[name]["reader"] = code_digest(tool.__name__)
            elif located.kind != "table":
                self._recipes[name]["runner"] = code_digest(*(runner.__module__ for runner in self._runners(located)))
        return self._recipes[name]

    def _runners(self, located: SubjectLocation) -> list[type[Runner]]:
        """A packed object may turn out to need any runner that takes its pool from files."""
        if subject := self._subject(located):
            return [subject.runner]
        return [runner for runner in map(runner_named, runner_names()) if runner.isolates_tests]

    def given_features(self, name: str) -> dict[str, str] | None:
        """The user's file and its digest. It is no part of the recipe, so that a new one builds nothing again."""
        path = self._features.get(name)
        return {"path": str(path), "content": file_digest(path)} if path else None

    def given_scores(self, name: str) -> dict[str, str | None]:
        """The user's file of scores, or their columns and the table that has them; and that file's digest."""
        located = self.configured[name]
        if file := self._score_files[name]:
            return {"scores": str(file), "table": None, "content": file_digest(file)}
        return {"scores": located.entry.scores, "table": str(located.path), "content": self.run_recipe(name)["content"]}

    def shards(self, name: str) -> int:
        """Among how many jobs the subject's versions are divided. It does not depend on the cores."""
        versions = UNKNOWN_VERSIONS
        if subject := self._subject(self.configured[name]):
            faults = subject.spec.faults
            if folder := faults.folders or faults.patches:
                versions = len(list((subject.folder / folder).iterdir()))
                if subject.is_archived:
                    return shard_count(versions, SIEMENS_VERSIONS_A_SHARD)
            elif not faults.defines:
                versions = faults.inject.count if faults.inject else 0
        return shard_count(versions)

    def injects_faults(self, name: str) -> bool:
        subject = self._subject(self.configured[name])
        return bool(subject and subject.spec.faults.inject)

    def memory_mb(self, name: str) -> int:
        located = self.configured[name]
        if located.kind == "table":
            return TABLE_MB
        subject, overhead_mb = self._subject(located), max(runner.overhead_mb for runner in self._runners(located))
        return job_memory_mb(subject.spec.limits if subject else located.entry.limits or Limits(), overhead_mb)

    def toolchain_problem(self, name: str) -> str | None:
        located = self.configured[name]
        subject = self._subject(located)
        tools = required_tools(subject) if subject else ["cc"] * located.packed
        missing = missing_tools([tool for tool in tools if tool not in self._provided])
        return missing or (missing_pytest(subject) if subject else None)

    @cached_property
    def without_toolchain(self) -> dict[str, str]:
        return {name: problem for name in self.configured if (problem := self.toolchain_problem(name))}

    @cached_property
    def downloads(self) -> dict[str, list[dict[str, Any]]]:
        """The archives that are not on this machine yet, by subject."""
        wanted: dict[str, list[dict[str, Any]]] = {}
        for name, located in self.configured.items():
            if not (subject := self._subject(located)) or name in self.without_toolchain:
                continue
            for archive in subject.spec.source.archives:
                if not local_archive(subject, archive, self._cache):
                    alternatives = {"alternatives": list(map(dict, archive.alternatives))}
                    wanted.setdefault(name, []).append(archive.model_dump() | alternatives)
        return wanted

    def left_out(self, download_record: Callable[[], Path] | None) -> dict[str, str]:
        """The subjects that cannot be had, with the reasons.

        `download_record` is asked only if need be. Without it, every download is taken to succeed.
        """
        # Mistakes in any description come to light now, before the first job.
        for name in self.configured:
            self.recipe(name)
        reasons = dict(self.without_toolchain)
        check_enough(reasons, len(self.configured), self._strict)
        if self.downloads and download_record:
            reasons |= json.loads(download_record().read_bytes())["unavailable"]
        for name in reasons:
            if name not in self._announced:
                self._announced.add(name)
                notice(f"{name} is left out of the study: {reasons[name]}")
        return {name: reasons[name] for name in self.configured if name in reasons}

    def _subject(self, located: SubjectLocation) -> Subject | None:
        if located.kind == "table" or located.packed:
            return None
        if located.name not in self._loaded:
            self._loaded[located.name] = load_subject(located, Path())
        return self._loaded[located.name]

    def _toolchain(self, located: SubjectLocation) -> dict[str, str]:
        if subject := self._subject(located):
            return toolchain(subject)
        # What a packed object needs shows only once it is unpacked.
        return versions_of(("cc", "gcc", *JDK) if located.packed and located.kind != "table" else ())

    def _content_digest(self, located: SubjectLocation) -> str:
        subject = self._subject(located)
        if subject is None:
            files = files_of(located.path) if located.kind == "table" else [located.path]
            return " ".join(map(file_digest, files))
        # The description counts as read, so that a new comment in it runs nothing again.
        skip = {*self._config_files, subject.origin}
        unread = ("under_test", *LAST_STEP_KEYS)
        paths = [path for key, path in named_paths(subject).items() if key.partition(".")[0] not in unread]
        if inject := subject.spec.faults.inject:
            paths += filter(Path.exists, [subject.folder / inject.fault_list])
        if earlier := subject.spec.earlier_faults:
            paths += filter(Path.exists, [subject.folder / earlier.fault_list])
        if tsl := subject.spec.pool.tsl:
            beside = source_files((subject.folder / tsl.generator).parent, skip=skip)
            paths += [path for path in beside if path.is_file() and path.suffix != ".md"]
        parts = [subject.spec.model_dump_json(exclude=set(unread))]
        if subject.is_archived:
            parts.append(str(subject.spec.published_matrix))  # The pool's note names it.
        parts += [tree_digest(path, skip=skip) for path in paths]
        if subject.spec.pool.stimpl and subject.spec.pool.inputs:
            parts.append(_order_in_time(subject.folder / subject.spec.pool.inputs))
        return hashlib.sha256("\n".join(parts).encode()).hexdigest()


def _score_file(located: SubjectLocation, roots: Sequence[Path]) -> Path | None:
    """None if the subject has no scores, or if they may be columns of its table."""
    try:
        return locate_file(located.entry.scores, "scores", roots) if located.entry.scores else None
    except InputError:
        if located.kind != "table":
            raise
        return None


def _order_in_time(inputs: Path) -> str:
    """An STImpL pool's tests see which input is newer than which."""
    seconds = [int(path.stat().st_mtime) for path in source_files(inputs) if path.is_file()]
    ranks = {second: rank for rank, second in enumerate(sorted(set(seconds)))}
    return str([ranks[second] for second in seconds])


def check_enough(reasons: Mapping[str, str], configured: int, strict: bool) -> None:
    """Stop if no subject is left, or if one is missing from a strict study."""
    by_reason: dict[str, list[str]] = {}
    for name, reason in reasons.items():
        by_reason.setdefault(reason, []).append(name)
    listing = "".join(f"\n  {', '.join(names)}: {reason}" for reason, names in by_reason.items())
    if len(reasons) == configured:
        raise UnavailableError(f"there is no subject to study.{listing or ' Name one under `subjects:`.'}")
    if reasons and strict:
        raise UnavailableError(f"`strict` is set, and not every subject can be had.{listing}")


def download_sources(
    archives: Mapping[str, Sequence[Mapping[str, Any]]],
    record: Path,
    *,
    others: int,
    strict: bool,
    cache: str | None,
    mirror: str | None,
) -> None:
    """Fetch the archives, and record those that cannot be had. `others` subjects need no download."""
    unavailable = {}
    unreachable: set[str] = set()
    for name, wanted in archives.items():
        try:
            for archive in wanted:
                kind = Extra if "into" in archive else Archive
                fetch(kind(**archive), cache=cache, mirror=mirror, unreachable=unreachable)
        except UnavailableError as error:
            unavailable[name] = str(error)
    check_enough(unavailable, others + len(archives), strict)
    write_json(record, {"format": 1, "unavailable": unavailable})
