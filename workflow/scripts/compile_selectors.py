from relest.workflow.jobs import job

with job(snakemake):
    from relest.sampling.precompile import precompile
    from relest.sampling.settings import RoundSettings, TechniqueSettings
    from relest.sampling.techniques import build_technique

    # A technique may refuse an option's value, and should do so before the subjects are built.
    for given in snakemake.params.with_options:
        build_technique(TechniqueSettings(**given), RoundSettings())
    precompile(snakemake.params.selectors)
