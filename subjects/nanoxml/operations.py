"""The constructs of pool.tsl that query, edit or write the tree. Each fills in a draft."""

from . import constructs
from .documents import KEYS, NAMESPACES, Draft

CHILDREN = ["item", "row", "note"]


def _children(draft: Draft, with_text: bool = False) -> int:
    """Enters an element with a few children, and returns how many."""
    names = draft.rng.choices(CHILDREN, k=draft.rng.randint(2, 4))
    children = [draft.element(draft.pick("", draft.word()), draft.attributes(), name) for name in names]
    if with_text and draft.rng.random() < 0.4:
        children.insert(draft.rng.randint(0, len(children)), draft.word())
    draft.nest_and_enter("".join(children))
    return len(children)


def _attributed(draft: Draft) -> None:
    draft.nest_and_enter(draft.element("", draft.attributes("7", "-3", "42", "beta", least=1)))
    draft.commands.append("down 0")


def _qualified(draft: Draft) -> None:
    draft.root_attributes = ' xmlns:s="urn:shop" xmlns:t="urn:tax"'
    keys = draft.rng.sample(["s:id", "t:id", "id", "s:lang", "t:size"], draft.rng.randint(1, 4))
    names = draft.some("s:item", "t:item", "item", "s:row", most=4)
    children = "".join(draft.element("", "", name) + "\n" for name in names)
    draft.nest_and_enter(draft.element(children, "".join(f' {key}="{n}"' for n, key in enumerate(keys))))
    draft.commands.append("down 0")


def attribute_queries(draft: Draft) -> None:
    _attributed(draft)
    queries = [f"{query} {draft.pick(*KEYS)}" for query in ["get", "number", "has", "type"]]
    draft.commands += draft.some(*queries, "attributes")


def attribute_edits(draft: Draft) -> None:
    _attributed(draft)
    draft.commands += [
        *draft.some(*(f"set {key} new" for key in KEYS), *(f"unset {key}" for key in KEYS)),
        "dump",
    ]


def qualified_queries(draft: Draft) -> None:
    _qualified(draft)
    namespace = draft.pick("urn:shop", "urn:tax", "-")
    queries = [f"{query} {draft.pick('id', 'id', 'lang')}" for query in ["get", "number", "has", "type"]]
    queries += [f"{query} {draft.pick('item', 'item', 'row')}" for query in ["first", "children"]]
    draft.commands += [f"{query} {namespace}" for query in draft.some(*queries, "attributes")]


def qualified_edits(draft: Draft) -> None:
    _qualified(draft)
    edits = ["set s:id new", "set t:ref new", "unset id", "unset lang", "append s:new", "append new"]
    draft.commands += [f"{edit} {draft.pick(*NAMESPACES[:2], '-')}" for edit in draft.some(*edits)]
    draft.commands.append("dump")


def child_queries(draft: Draft) -> None:
    count = _children(draft, with_text=True)
    queries = [f"{query} {name}" for query in ["first", "children"] for name in CHILDREN]
    draft.commands += [*draft.some(*queries), f"down {draft.rng.randrange(count)}", "parent"]


def adding_children(draft: Draft) -> None:
    count = _children(draft, with_text=True)
    places = ["append", f"insert {draft.rng.randint(0, count)}"]
    draft.commands += [f"{place} {draft.pick('new', '#more')}" for place in draft.some(*places)]
    draft.commands.append("dump")


def removing_children(draft: Draft) -> None:
    count = _children(draft)
    for left in range(count, draft.rng.randrange(count), -1):
        draft.commands.append(f"{draft.pick('remove', 'cut')} {draft.rng.randrange(left)}")
    draft.commands += ["parent", "dump"]


def renaming(draft: Draft) -> None:
    _qualified(draft)
    rename = f"rename {draft.pick('new', 's:new')}{draft.pick('', ' urn:shop', ' -')}"
    draft.commands += [
        *draft.rng.choice([[], ["down 0"]]),
        rename,
        draft.pick("parent", "content new"),
        "dump",
    ]


def comparing(draft: Draft) -> None:
    original = f'<item id="1" lang="{draft.word()}"><row size="2"/><note/></item>'
    changes = [("", ""), ("item", "book"), ('"1"', '"9"'), ("id=", "ref="), (' id="1"', ""), ("<note/>", "")]
    changes += [('"2"', '"3"'), ("<note/>", "<a/>"), ("<note/>", "<note>text</note>")]
    draft.nest_and_enter(original + original.replace(*draft.rng.choice(changes)))
    draft.commands.append(draft.pick("equal 0 1", "equal 1 0"))


def missing_children(draft: Draft) -> None:
    count = _children(draft, with_text=True)
    beyond = [f"down {count}", f"cut {count}", "cut -1", f"insert {count + 1} new"]
    absent = ["append -", "insert 0 -", "remove -", "first absent", "children absent", "first - -"]
    draft.commands += [*draft.some(*beyond, *absent, most=2), "dump"]


def _any_document(draft: Draft) -> None:
    makers = [constructs.plain_text, constructs.mixed_content, constructs.plain_attributes]
    draft.rng.choice(makers)(draft)


def compact_output(draft: Draft) -> None:
    _any_document(draft)
    draft.commands.append("write")


def pretty_output(draft: Draft) -> None:
    _any_document(draft)
    draft.commands.append(draft.pick("pretty", "indent 2", "indent 5"))


def expanded_output(draft: Draft) -> None:
    _any_document(draft)
    draft.commands.append(draft.pick("expand 0", "expand 3"))


def qualified_output(draft: Draft) -> None:
    makers = [constructs.default_namespace, constructs.prefixed_names, constructs.unbound_prefixes]
    draft.rng.choice(makers)(draft)
    draft.commands.append(draft.pick("write", "pretty"))


def edited_output(draft: Draft) -> None:
    _children(draft, with_text=True)
    edits = ["append new", "append #text", "set id <1>", "content words", "content -", "cut 0", "rename new"]
    draft.commands += [*draft.some(*edits), draft.pick("write", "pretty")]


def escaped_output(draft: Draft) -> None:
    text = "".join(draft.some(*constructs.REFERENCES, "&#9;", "&#31;", "~", "&#127;", " ", most=4))
    draft.nest(draft.element(draft.pick(text, "<![CDATA[]]>"), draft.pick("", f' ref="{text}"')))
    draft.commands.append(draft.pick("write", "pretty"))
