"""The constructs of pool.tsl that exercise the parser. Each fills in a draft."""

from .documents import KEYS, NAMESPACES, Draft

REFERENCES = ["&amp;", "&lt;", "&gt;", "&quot;", "&apos;", "&#65;", "&#x41;", "&#233;", "&#x20AC;", "&#10;"]


def plain_text(draft: Draft) -> None:
    draft.nest(draft.lines([draft.element(draft.word()) for _ in range(draft.rng.randint(1, 4))]))


def mixed_content(draft: Draft) -> None:
    parts = [draft.word(), " ", "\n\t", draft.element(), draft.element(draft.word())]
    draft.nest(draft.word() + "".join(draft.some(*parts, most=6)))


def cdata_sections(draft: Draft) -> None:
    texts = draft.some(draft.word(), "<b>&amp;</b>", "a[1]", "if (a < b && c) {}\n" * 4)
    draft.nest(draft.pick("", draft.word()).join(f"<![CDATA[{text}]]>" for text in texts))


def comments_and_instructions(draft: Draft) -> None:
    asides = [f"<!-- {draft.word()} -->", f"<?{draft.name()} {draft.word()}?>", "<?page?>", "<!--<a>-->"]
    draft.prolog = draft.pick("", draft.pick(*asides) + "\n")
    draft.nest("".join(draft.some(*asides, draft.word(), draft.element(), most=4)))


def near_delimiters(draft: Draft) -> None:
    lead = draft.pick("", draft.word(), "x" * draft.rng.randint(45, 50))
    sections = [f"<![CDATA[{lead}{end}]]>" for end in ["", "]", "]]", "]>", "]]x", "] ]>"]]
    comments = [f"<!--{lead}{end}-->" for end in ["", "- ", "->", ">", "-x->"]]
    instructions = [f"<?go {lead}{end}?>" for end in ["?", "? >", ">", "?x"]]
    draft.nest("".join(draft.some(*sections, *comments, *instructions, most=2)) + draft.word())


def long_or_blank_text(draft: Draft) -> None:
    long = "w" * draft.rng.choice([47, 48, 49, 2047, 2048, 2049, 4100]) + draft.pick("", *REFERENCES[::3])
    draft.nest(draft.element(draft.pick(long, long, " ", "\n", "\t x \t", "\r\nx\r\n", "\r")))


def plain_attributes(draft: Draft) -> None:
    draft.root_attributes = draft.attributes()
    draft.nest(draft.element(draft.pick("", draft.word()), draft.attributes(least=1)))


def references_in_values(draft: Draft) -> None:
    draft.nest(draft.element("", draft.attributes(*(draft.word() + each for each in REFERENCES), least=1)))


def odd_names_and_spacing(draft: Draft) -> None:
    name = draft.pick("_a", "a.b", "A-9", "Zz0", "été", "xmlish")
    gap = draft.pick(" ", "\t", "\n", "  ")
    value = draft.pick('"a\tb"', '"a\nb"', "'say \"hi\"'", '"it\'s"', '" a "', '"a>b"')
    draft.nest(f"<{name}{gap}{name}{draft.pick('=', f'{gap}={gap}')}{value}{gap}></{name}{draft.pick('', gap)}>")


def empty_or_many_attributes(draft: Draft) -> None:
    count = draft.rng.choice([1, 2, 11, 40])
    draft.nest(draft.element("", "".join(f' k{key}="{draft.pick("", "", "v")}"' for key in range(count))))


def default_namespace(draft: Draft) -> None:
    draft.root_attributes = f' xmlns="{draft.pick(*NAMESPACES)}"'
    inner = draft.pick("", ' xmlns=""', f' xmlns="{draft.pick(*NAMESPACES)}"')
    draft.nest(draft.element(draft.element(draft.word()), inner + draft.attributes()) + draft.element())


def prefixed_element(draft: Draft, *prefixes: str, content: str = "") -> str:
    attributes = "".join(f' {draft.pick(*prefixes)}{key}="1"' for key in KEYS[: draft.rng.randint(0, 3)])
    return draft.element(content, attributes, draft.pick(*prefixes) + draft.name())


def prefixed_names(draft: Draft) -> None:
    draft.root_attributes = ' xmlns:s="urn:shop" xmlns:t="urn:tax"' + draft.pick("", ' xmlns="urn:x"')
    contents = draft.some("", draft.word(), prefixed_element(draft, "s:", ""))
    draft.nest(draft.lines([prefixed_element(draft, "s:", "t:", "", content=each) for each in contents]))


def rebound_prefixes(draft: Draft) -> None:
    draft.root_attributes = ' xmlns:s="urn:shop"'
    inner = draft.element(prefixed_element(draft, "s:"), ' xmlns:s="urn:tax"', draft.pick("s:in", "in"))
    draft.nest(inner + prefixed_element(draft, "s:"))


def unbound_prefixes(draft: Draft) -> None:
    bound_before = draft.element("", draft.pick("", ' xmlns:u="urn:x"'))
    draft.nest(bound_before + prefixed_element(draft, "u:", "xml:", ":", content=draft.pick("", "x")))


def character_references(draft: Draft) -> None:
    draft.nest("".join(draft.some(*REFERENCES, draft.word(), " ", most=6)) + draft.pick(*REFERENCES))


def _use_entity(draft: Draft, in_attribute: bool = True) -> None:
    text = draft.pick("", " ", draft.word(), "w" * 50) + "&e;" + draft.pick("", draft.word(), "&e;")
    attributes = f" ref={draft.quoted(text)}" if in_attribute and draft.rng.random() < 0.4 else ""
    draft.nest(draft.element(text, attributes) + draft.pick("", "\n" + draft.element()))


def internal_entities(draft: Draft) -> None:
    value = draft.pick(draft.quoted(draft.word()), "'a \"b\"'", '"it\'s"', '"&#169; me"', '"a\nb"')
    draft.declare(f"<!ENTITY e {value}{draft.pick('', ' ')}>")
    _use_entity(draft)


def nested_entities(draft: Draft) -> None:
    inner = draft.pick(draft.word(), "&amp;", "&g;")
    declarations = [f'<!ENTITY e "{draft.pick("&f;", "(&f;)", "&f;&f;")}">', f'<!ENTITY f "{inner}">']
    draft.declare(*draft.rng.sample([*declarations, '<!ENTITY g "core">'], 3))
    _use_entity(draft)


def external_entities(draft: Draft) -> None:
    header = draft.pick("", "", '<?xml version="1.0" encoding="UTF-8"?>')
    content = header + draft.pick(draft.word(), "\n" + draft.element(draft.word()), draft.element())
    draft.declare(f"<!ENTITY e {draft.external_id('part.xml', content)}{draft.pick('', ' ')}>")
    _use_entity(draft, in_attribute=False)


def entities_with_markup(draft: Draft) -> None:
    markup = draft.some("<b>bold</b>", "<br/>", "<i k='v'>&f;</i>", "<!-- c -->", "<![CDATA[<]]>", "&f;")
    draft.declare(f'<!ENTITY e "{"".join(markup)}">', f'<!ENTITY f "{draft.pick("<u/>", draft.word())}">')
    _use_entity(draft, in_attribute=False)


def empty_or_repeated_entities(draft: Draft) -> None:
    first = f'<!ENTITY e "{draft.pick("", " ", draft.word(), "&lt;")}">'
    draft.declare(first, draft.pick("", '<!ENTITY e "late">', '<!ENTITY e SYSTEM "no.xml">', '<!ENTITY lt "x">'))
    _use_entity(draft)


def _attribute_list(draft: Draft) -> str:
    types = ["CDATA", "CDATA", "ID", "NMTOKEN", "(a|b)", "( a | b | c )"]
    defaults = ["#REQUIRED", "#IMPLIED", '#FIXED "a"', '"a"', "'b'"]
    keys = draft.rng.sample(KEYS, draft.rng.randint(1, 3))
    rows = [f"{key} {draft.pick(*types)} {draft.pick(*defaults)}" for key in keys]
    return "<!ATTLIST item " + draft.pick(" ", "\n  ").join(rows) + draft.pick(">", " >")


def _use_items(draft: Draft, content: str = "") -> None:
    items = [draft.element(content, draft.attributes(), "item") for _ in range(draft.rng.randint(1, 2))]
    draft.nest(draft.lines(items))


def element_declarations(draft: Draft) -> None:
    models = [f"<!ELEMENT {draft.name()} {model}>" for model in ["EMPTY", "ANY", "(#PCDATA)", "(a, row*)"]]
    draft.declare(*draft.some(*models, "<!-- a > b -->", "<?note x?>", '<!NOTATION gif SYSTEM "gif">', most=4))
    _use_items(draft)


def attribute_defaults(draft: Draft) -> None:
    draft.declare(_attribute_list(draft), draft.pick("", "<!ATTLIST item>", "<!ATTLIST doc v CDATA '&#49;'>"))
    _use_items(draft)


def parameter_entities(draft: Draft) -> None:
    words = ["item", "kind", draft.pick("CDATA", "(a|b)"), draft.pick("'a'", "#IMPLIED", "#FIXED 'b'")]
    words += ["lang", "(", "en|fr", ")", "'en'"] if draft.rng.random() < 0.5 else []
    place = draft.rng.randrange(len(words))
    value, words[place] = words[place], "%p;"
    uses = [
        [f'<!ENTITY % p "{value}">', f"<!ATTLIST {' '.join(words)}>", '<!ENTITY e "x">'],
        ["<!ENTITY % p \"<!ENTITY e 'made'>\">", "%p;"],
        [f'<!ENTITY % p "{draft.word()}">', '<!ENTITY e "(%p;)">'],
        ["<!ENTITY % p " + draft.external_id("more.dtd", '<!ENTITY e "far">') + ">", "%p;"],
    ]
    draft.declare(*draft.rng.choices(uses, [4, 1, 1, 1])[0])
    _use_items(draft, "&e;")


def external_subset(draft: Draft) -> None:
    subset = draft.lines([_attribute_list(draft), f'<!ENTITY e "{draft.word()}">', draft.pick("", "\t\r\n")])
    if draft.rng.random() < 0.4:
        draft.declare(draft.pick('<!ENTITY e "near">', _attribute_list(draft)))
    draft.doctype = f" {draft.external_id('doc.dtd', subset)}{draft.pick('', ' ')}{draft.doctype}"
    _use_items(draft, "&e;")


def conditional_sections(draft: Draft) -> None:
    gap = draft.pick("", " ")
    inner = draft.some('<!ENTITY e "inner">', _attribute_list(draft), "<!-- a[1] ]] -->", most=2)
    sections = [f"<![{gap}{draft.pick('INCLUDE', 'IGNORE')}{gap}[{each}]]>" for each in inner]
    subset = draft.lines([*sections, '<!ENTITY e "outer">'])
    draft.doctype = " " + draft.external_id("doc.dtd", subset)
    _use_items(draft, "&e;")


def unknown_declarations(draft: Draft) -> None:
    keywords = ["[OTHER[", "[IF[", "[INSIDE[", "[IGLOO[", "[INCLUDE x[", "[IGNORE x["]
    sections = [f"<!{keyword}<!ENTITY e 'inner'>]]>" for keyword in keywords]
    others = [
        "<!ATTRIBUTE a>",
        "<!ENTITY e PRIVATE 'x'>",
        "<!ENTITY e SOME 'x'>",
        "<!ENTITY e 5>",
        "<odd <a>>",
    ]
    draft.declare(draft.pick(*sections, *others), '<!ENTITY e "outer">')
    _use_items(draft, "&e;")
