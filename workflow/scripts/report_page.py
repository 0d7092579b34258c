from pathlib import Path

from relest.workflow.jobs import job

with job(snakemake):
    from relest.files.atomic import write_json, write_text
    from relest.reporting.leftovers import set_aside
    from relest.reporting.page import render
    from relest.reporting.provenance import provenance
    from relest.reporting.section import read_section
    from relest.studies.scorecard import scorecard

    given = snakemake.input
    params = snakemake.params
    record = provenance(params.software, params.config, [Path(path) for path in given.facts], params.inputs)
    write_json(snakemake.output.provenance, record)
    sections = [read_section(path) for path in given.sections]
    page = render(
        sections,
        scores=scorecard(sections),
        claims=Path(given.claims),
        numbers=Path(given.numbers),
        left_out=[Path(path) for path in given.left_out],
        facts=[Path(path) for path in given.facts],
        provenance=record,
    )
    write_text(snakemake.output.page, page)
    results = Path(snakemake.output.page).parent
    set_aside(results, params.parts, map(Path, [*given, *params.sources]), results.parent / "work" / ".removed")
