import re
import shutil
import subprocess

import pytest

from relest.reporting.latex import PACKAGES


def compile_tables(files, folder):
    """Set the files in one article, check that they fit and have a label each, and return its text."""
    if not (shutil.which("pdflatex") and shutil.which("pdftotext")):
        pytest.skip("needs pdflatex and pdftotext")
    sources = [file.read_text() for file in files]
    labels = [label for source in sources for label in re.findall(r"\\label\{(.*?)\}", source)]
    assert len(set(labels)) == len(labels) == len(files) > 0
    body = "\\clearpage\n".join(sources)
    (folder / "paper.tex").write_text(
        f"\\documentclass{{article}}{PACKAGES}\\begin{{document}}\n{body}\\end{{document}}\n"
    )
    for _ in range(2):  # The second pass fills in the references.
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "paper.tex"]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace", check=False)
        assert done.returncode == 0, done.stdout[-2000:]
    log = (folder / "paper.log").read_text(errors="replace")
    assert not re.findall(r"(?:Overfull|Float too large|Missing character|multiply defined|undefined).*", log)
    return subprocess.check_output(["pdftotext", "paper.pdf", "-"], cwd=folder, text=True)
