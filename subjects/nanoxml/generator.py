"""Turns a frame of pool.tsl into a document and the driver's arguments."""

from random import Random

from relest import Frame, TestCase

from . import constructs, operations
from .documents import Draft

DOCUMENT = "doc.xml"
READERS = ("string", "stream", "file", "url")

# Python's codec, and how the document announces it.
ENCODINGS = [
    ("utf-8", "\ufeff"),
    ("utf-16-le", "\ufeff"),
    ("utf-16-be", "\ufeff"),
    ("utf-16-be", ""),
    ("latin-1", '<?xml version="1.0" encoding="ISO-8859-1"?>'),
    ("latin-1", "<?xml  version = '1.0'\n encoding = 'ISO-8859-1' ?>\n"),
    ("utf-8", '<?xml version="1.0" encoding="no-such-encoding"?>'),
]
HEADERS = ("", "", "\n", '<?xml version="1.0"?>\n', '<?xml version="1.0" encoding="UTF-8"?>\n')

BAD_BODIES = {
    "wrong closing tag": ["<a>x</b>", "<a><b></a></b>", "<a>x</a y>", "<a/ >"],
    "malformed section": ["<![CDATE[x]]>", "<!- x -->", "<![CDATA[x]>", "<!-- x --->", "<?go x>"],
    "repeated attribute": ['<a id="1" id="2"/>', '<a s:id="1" k="" s:id="1"/>'],
    "malformed attribute": ["<a id/>", "<a id=1/>", '<a id "1"/>', '<a id="1/>'],
    "closed with another prefix": [
        '<s:a xmlns:s="urn:x">x</a>',
        '<s:a xmlns:s="urn:x" xmlns:t="urn:x"></t:a>',
    ],
    "unknown entity": ["&nope;", "x&nope;", '<a id="&nope;"/>'],
    "malformed reference": ["&#xZ;", "&#;", "<&lt;a/>", "<!&amp;>", "a & b"],
    "missing external entity": ["&e;", "x &e;"],
}
BAD_PROLOGS = {
    "text outside the root": ["stray", "<![CDATA[x]]>", "&amp;", "<?xml version?>x", "<?xml version='1.0?>x"],
    "malformed document type": [
        "<!DOCTYP doc>",
        "<!DOCTYPE doc [stray]>",
        "<!DOCTYPE doc [] x>",
        "<!DOCTYPE doc SYSTEM doc.dtd>",
        "<!DOCTYPE doc PUBLISH>",
        "<!DOCTYPE doc SYS>",
        "<!DOCTYPE doc [%nope;]>",
        "<!DOCTYPE doc [<!ENTITY e %p;>]>",
    ],
    "missing external entity": ['<!DOCTYPE doc [<!ENTITY e SYSTEM "absent.xml">]>'],
    "missing external subset": [
        '<!DOCTYPE doc SYSTEM "absent.dtd">',
        '<!DOCTYPE doc PUBLIC "p" "absent.dtd">',
    ],
}


def mistaken_text(mistake: str, draft: Draft) -> str:
    draft.prolog = draft.pick(*BAD_PROLOGS.get(mistake, [""]))
    draft.nest(draft.pick("", "\n") + draft.pick(*BAD_BODIES.get(mistake, [draft.word()])))
    text = draft.text()
    return text[: draft.rng.randrange(1, len(text) - 1)] if mistake == "document cut short" else text


def make_test(frame: Frame, rng: Random) -> TestCase:
    draft = Draft(rng, depth=int(frame["Depth"] or rng.randint(1, 3)))
    if construct := frame["Construct"]:
        name = construct.replace(" ", "_")
        getattr(constructs if hasattr(constructs, name) else operations, name)(draft)
        text = draft.text()
    else:
        text = mistaken_text(frame["Mistake"] or "", draft)

    reader = frame["Input"] or draft.pick(*READERS)
    codec, header = "utf-8", "" if frame.mark else draft.pick(*HEADERS)
    if reader == "other encoding":
        reader = draft.pick(*READERS[1:])
        codec, header = rng.choice(ENCODINGS)
    return TestCase(
        arguments=(reader, DOCUMENT, *(draft.commands or [draft.pick("dump", "dump", "events")])),
        files={DOCUMENT: (header + text).encode(codec), **draft.files},
    )
