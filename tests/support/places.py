"""Where the tests find the project, and the reference tables that it may not hold."""

from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SIEMENS = ROOT.parent / "shared" / "siemens"
SIEMENS_TABLES = ("tcas", "schedule", "printtokens", "replace")
needs_siemens = pytest.mark.skipif(not SIEMENS.is_dir(), reason="the Siemens tables are not in ../shared/siemens")
