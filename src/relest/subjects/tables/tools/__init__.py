"""The reports of other tools, as table subjects. A format is one file here, which defines:

- `OPENINGS`: for `xml`, `json` or `text`, a regular expression that is searched for in the file's first 16 kB.
  The format with the longest match reads the file, so an empty expression takes what no other format claims.
- `read(path)`, which returns a `Reading` or raises an `InputError`.
- Optionally `companions(path)`, the other files that it reads, so that a change to one reruns the subject.

The Snakefile loads these files to tell a subject's format, so they import no SciPy or pandas at the top.
"""
