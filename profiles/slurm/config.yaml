# snakemake --profile profiles/slurm. docs/clusters.md says what to set for your cluster.
executor: slurm
jobs: 64
# The most cores that one group of jobs asks for.
cores: 2
latency-wait: 60
rerun-incomplete: true
# The jobs that run tests ask for twice the time in each retry.
retries: 2

# Jobs of a few seconds share an allocation, as they would otherwise wait longer than they run.
groups:
  replicate: samples
  sampling_summary: analysis
  sampling_analysis: analysis
  subject_overview: papers
  beta: papers
  effort: papers
  representativeness: papers
  claims: report
  report_page: report
group-components:
  samples: 4
  papers: 4

# default-resources:
#   slurm_account: my-account
#   slurm_partition: short
