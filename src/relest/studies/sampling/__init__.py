"""Pietrantuono and Russo's study: from the summary of the replications to rankings, tables and figures."""

from relest.studies.papers import Study

STUDY = Study(1, "Adaptive sampling", has_own_rules=True)
