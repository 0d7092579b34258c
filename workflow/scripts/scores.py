from pathlib import Path

from relest.workflow.jobs import job

with job(snakemake):
    import numpy as np

    from relest.files.atomic import replacing
    from relest.subjects.scores import read_scores
    from relest.subjects.tables.forms import read_own_matrix

    given, tests = snakemake.params.given, read_own_matrix(Path(snakemake.input[0])).tests
    scores = read_scores(given["scores"], tests, given["table"] and Path(given["table"]))
    with replacing(snakemake.output[0]) as temporary, temporary.open("wb") as file:
        np.save(file, scores)
