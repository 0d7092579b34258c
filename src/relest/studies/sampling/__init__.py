"""Pietrantuono and Russo's study: from the summary of the replications to rankings, tables and figures."""
