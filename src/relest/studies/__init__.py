"""The five studies, from fault matrices to each one's section of the report, and the ledger of claims."""
