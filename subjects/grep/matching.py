"""The features that are about the pattern. Each function is named after its choice in grep.tsl."""

from .patterns import WORDS, Pattern, literal
from .search import Search

ACCENTED = ["café", "naïve", "Ärger", "señor", "αβγ", "Ωμέγα", "привет", "Мир", "日本語", "€5", "𝛑r", "über"]
# Letters whose other case is longer, shorter, missing or not unique.
IRREGULAR = ["ſ", "s", "ı", "İ", "i", "K", "k", "ß", "ς", "σ", "Σ", "ǅ", "ǆ", "µ", "Ⱥ", "ⱥ"]
INVALID = ["\udcff", "\udcc3", "\udc80", "\udce2\udc82", "caf\udce9", "\udcc0\udcaf"]


def one_word(search: Search) -> None:
    search.patterns = [search.grammar.word()]


def phrase(search: Search) -> None:
    search.patterns = [literal(" ".join(search.rng.sample(WORDS, search.rng.randint(2, 6))))]


def several_words(search: Search) -> None:
    search.patterns = [search.grammar.word() for _ in range(search.rng.randint(2, 9))]


def overlapping_words(search: Search) -> None:
    rng = search.rng
    whole = "".join(rng.sample(WORDS, 3))
    cuts = [sorted(rng.sample(range(len(whole) + 1), 2)) for _ in range(rng.randint(2, 5))]
    parts = [whole[start:end] for start, end in cuts] + [whole[: cuts[0][1]], whole[cuts[0][0] :]]
    search.patterns = [literal(part) for part in parts]
    search.vocabulary = [*WORDS[:8], whole[1:], whole[:-1]]


def repetitive_string(search: Search) -> None:
    rng = search.rng
    letters = rng.choice(["ab", "aab", "abc", "01"])
    strings = ["".join(rng.choices(letters, k=rng.randint(3, 9))) for _ in range(12)]
    search.patterns = [literal(each) for each in strings[: rng.choice([1, 1, 3])]]
    search.vocabulary = [each * 2 for each in strings[3:]]


def metacharacters(search: Search) -> None:
    for _ in range(search.rng.randint(1, 2)):
        symbols = search.rng.choice([".", "*", ".*", "[a]", "^", "$", "\\", "\\(", "+", "|", "{2}", "?"])
        search.patterns.append(search.grammar.fragment() + literal(symbols) + search.grammar.letter())


def one_character(search: Search) -> None:
    search.patterns = [literal(each) for each in search.rng.sample("aejqxzQ7_ ,", search.rng.choice([1, 1, 2]))]


def empty_string(search: Search) -> None:
    search.patterns = [search.grammar.word() for _ in range(search.rng.randint(0, 2))]
    search.patterns.insert(search.rng.randint(0, len(search.patterns)), literal(""))


def a_hundred_words(search: Search) -> None:
    search.patterns = [search.grammar.fragment() + search.grammar.word() for _ in range(100)]


def plain_text(search: Search) -> None:
    grammar, rng = search.grammar, search.rng
    for _ in range(rng.choice([1, 1, 2, 3])):
        symbol = rng.choice(".*[$^\\")
        joint = rng.choice([literal(""), literal(" "), literal("\\" + symbol, symbol), literal("+")])
        search.patterns.append(grammar.word() + joint + grammar.fragment())


def wildcard_and_star(search: Search) -> None:
    grammar = search.grammar
    starred = grammar.repeated(search.rng.choice([grammar.wildcard, grammar.letter])(), "*")
    search.patterns = [grammar.sequence(grammar.fragment, grammar.wildcard, lambda: starred, grammar.fragment)]


def bracket(search: Search) -> None:
    grammar = search.grammar
    search.patterns = [grammar.sequence(grammar.bracket, grammar.fragment, lambda: grammar.repeated(grammar.bracket()))]


def anchors(search: Search) -> None:
    grammar, rng = search.grammar, search.rng
    start, end = rng.choice([("^", ""), ("", "$"), ("^", "$"), ("^", "$"), ("\\`", ""), ("", "\\'")])
    body = rng.choice([grammar.word(), grammar.expression(1), grammar.repeated(grammar.atom()), Pattern("")])
    anchored = Pattern(start) + body + Pattern(end)
    search.patterns = [rng.choice([anchored, grammar.group(anchored), grammar.either(anchored, grammar.word())])]


def word_edges(search: Search) -> None:
    grammar, rng = search.grammar, search.rng
    start, end = rng.choice([r"\<", r"\b", r"\B", ""]), rng.choice([r"\>", r"\b", r"\B"])
    pattern = Pattern(start) + rng.choice([grammar.word(), grammar.expression(1)]) + Pattern(end)
    search.patterns = [pattern + rng.choice([Pattern(""), grammar.wildcard() + grammar.letter()])]


def operator_out_of_place(search: Search) -> None:
    grammar, rng = search.grammar, search.rng
    first, second = grammar.fragment(), grammar.fragment()
    leading = rng.choice([literal("*"), literal("^*", "*"), literal(r"\+", "+"), literal(r"\{1\}", "{1}")])
    stray = rng.choice("-:aq ")
    middle = rng.choice([literal(each) for each in ("^", "$", "{1}", "(", ")", "|", "?")])
    search.patterns = [
        rng.choice(
            [
                leading + first,
                first + grammar.group(leading + second),
                first + middle + second,
                first + literal("\\" + stray, stray) + second,
                first + Pattern("**") + second,
            ]
        )
    ]


def bracket_with_odd_members(search: Search) -> None:
    text, members = search.rng.choice(
        [
            ("[]a]", "]a"),
            ("[^]a]", "b["),
            ("[a-]", "a-"),
            ("[-a]", "a-"),
            ("[a^]", "a^"),
            ("[\\n]", "\\n"),
            ("[[a]", "[a"),
            ("[e-e]", "e"),
            ("[+--]", "+,-"),
            ("[:a]", ":a"),
            ("[[.a.]-c]", "abc"),
            ("[a-[.c.]]", "abc"),
            ("[[=e=]x]", "ex"),
            ("[Z-a]", "Z_a"),
        ]
    )
    grammar = search.grammar
    search.patterns = [grammar.sequence(grammar.fragment, lambda: grammar.one_of(text, members))]


def interval(search: Search) -> None:
    grammar = search.grammar
    body = search.rng.choice([grammar.atom(), grammar.group(grammar.expression(1))])
    search.patterns = [grammar.sequence(grammar.fragment, lambda: grammar.counted(body), grammar.letter)]


def back_reference(search: Search) -> None:
    grammar, rng = search.grammar, search.rng
    for _ in range(rng.choice([1, 1, 2])):
        inner = rng.choice([grammar.word(), grammar.atom() + grammar.letter(), grammar.bracket()])
        between = rng.choice([literal(""), literal(" "), grammar.repeated(grammar.wildcard(), "*")])
        search.patterns.append(grammar.group(inner) + between + Pattern(r"\1", inner.examples))
    if rng.random() < 0.3:
        search.patterns.insert(rng.randint(0, 1), grammar.everyday())


def alternation(search: Search) -> None:
    grammar, rng = search.grammar, search.rng
    before, after = (rng.choice([Pattern(""), grammar.fragment()]) for _ in range(2))
    branches = [rng.choice([grammar.word, grammar.fragment])() for _ in range(rng.randint(2, 5))]
    factored = before + grammar.group(grammar.either(*branches)) + after
    search.patterns = [rng.choice([factored, grammar.either(*(before + each + after for each in branches))])]


def optional_and_repeated(search: Search) -> None:
    grammar = search.grammar
    search.patterns = [
        grammar.sequence(
            grammar.fragment,
            lambda: grammar.repeated(grammar.atom(), "+?"),
            lambda: grammar.repeated(grammar.group(grammar.fragment())),
        )
    ]


def nested_groups(search: Search) -> None:
    search.patterns = [search.grammar.expression(search.rng.randint(2, 3))]


def named_classes(search: Search) -> None:
    grammar = search.grammar
    search.patterns = [
        grammar.sequence(grammar.named_class, grammar.fragment, lambda: grammar.repeated(grammar.named_class()))
    ]


def several_expressions(search: Search) -> None:
    grammar, rng = search.grammar, search.rng
    for _ in range(rng.randint(2, 5)):
        start, end = rng.choice([("", ""), ("", ""), ("^", ""), ("", "$")])
        search.patterns.append(Pattern(start) + grammar.expression(rng.randint(0, 2)) + Pattern(end))
    search.patterns.append(rng.choice([search.patterns[0], grammar.word()]))


def empty_branch(search: Search) -> None:
    grammar, rng = search.grammar, search.rng
    nothing = ["()", "(|a)", "(b|)", "x{0}", "(ab){0,0}", "()*", "(a*)*", "(^|-)", "($| )", "(*a)?", "(+b|)"]
    odd = rng.choice([*map(Pattern, nothing), literal("{"), literal("{1"), literal("{x}"), literal(")")])
    search.patterns = [grammar.sequence(grammar.fragment, lambda: odd, grammar.letter)]


def many_states(search: Search) -> None:
    """To know the nth letter from the end, an automaton needs 2^n states."""
    rng = search.rng
    length = rng.randint(5, 11)
    tails = tuple("a" + "".join(rng.choices("ab", k=length)) + "c" for _ in range(4))
    search.patterns = [Pattern(f"{rng.choice(['[ab]*', '(a|b)*'])}a[ab]{{{length}}}[cd]", tails)]
    search.vocabulary = ["".join(rng.choices("ab", k=rng.randint(10, 50))) for _ in range(20)]


def _in_utf8(search: Search, words: list[str]) -> Pattern:
    """Mixes the words into the text, and gives one of them."""
    search.environment["LC_ALL"] = "C.UTF-8"
    search.vocabulary = words + search.rng.sample(WORDS, 12)
    return literal(search.rng.choice(words))


def multibyte_text(search: Search) -> None:
    search.syntax = search.rng.choice(["-F", search.syntax])
    search.patterns = [_in_utf8(search, ACCENTED) for _ in range(search.rng.choice([1, 1, 3]))]


def multibyte_wildcard(search: Search) -> None:
    grammar, rng = search.grammar, search.rng
    word = _in_utf8(search, ACCENTED)
    wildcard = grammar.one_of(".", "aéω本𝛑")
    piece = rng.choice([wildcard, grammar.repeated(wildcard), grammar.counted(wildcard)])
    edge = Pattern(rng.choice(["", "", r"\b", "$"]))
    search.patterns = [grammar.sequence(lambda: word, lambda: piece, grammar.letter) + edge]


def multibyte_bracket(search: Search) -> None:
    grammar, rng = search.grammar, search.rng
    _in_utf8(search, ACCENTED)
    members = "".join(rng.sample("éïñßαωж本a1", rng.randint(1, 4)))
    piece = rng.choice(
        [
            grammar.one_of(f"[{members}]", members),
            grammar.one_of(f"[{members}0-9]", members + "5"),
            grammar.one_of(f"[^{members}]", "üЯx"),
            grammar.one_of(rng.choice(["[[:alpha:]]", "[[:lower:]]", r"\w", r"\S"]), "éωx"),
        ]
    )
    search.patterns = [grammar.sequence(grammar.fragment, lambda: rng.choice([piece, grammar.repeated(piece)]))]


def high_bytes_in_the_c_locale(search: Search) -> None:
    grammar = search.grammar
    word = _in_utf8(search, ACCENTED)
    search.environment["LC_ALL"] = "C"
    search.patterns = [word + search.rng.choice([Pattern(""), grammar.atom(), grammar.one_of("..", "éж")])]


def nul_as_line_end(search: Search) -> None:
    search.options.append("-z")
    search.line_end = "\0"
    search.vocabulary = [*WORDS, *["\n"] * 20]
    search.rng.choice([anchors, wildcard_and_star, plain_text, word_edges])(search)


def irregular_case_pairs(search: Search) -> None:
    search.syntax = search.rng.choice(["-F", search.syntax])
    for _ in range(search.rng.choice([1, 2])):
        search.patterns.append(search.grammar.letter() + _in_utf8(search, IRREGULAR))
    search.vocabulary += [search.patterns[0].text[0] + letter for letter in IRREGULAR]
    if "-i" not in search.options:
        search.add_one("-i", "-i", "-i --no-ignore-case")


def invalid_sequences(search: Search) -> None:
    grammar, rng = search.grammar, search.rng
    invalid = _in_utf8(search, INVALID + ACCENTED[:3])
    search.add_one("", "-a", "-a", "--binary-files=without-match", "-c")
    wide = grammar.letter() + grammar.one_of(".", "é\udcff") + grammar.letter()
    search.patterns = [rng.choice([grammar.everyday(), wide, invalid])]
    if search.patterns == [invalid]:
        # A pattern file keeps bytes that are not text off the command line.
        search.syntax = rng.choice(["-F", search.syntax])
        search.use_pattern_file()
        search.operands.append(search.add_file("text"))


def nul_in_the_text(search: Search) -> None:
    search.vocabulary = [*search.rng.sample(WORDS, 12), "\0", "a\0\0b", "end\r"]
    search.add_one("", "", "-a", "-I", "-c", "-U", "--binary-files=text", "--binary-files=binary", "-l")
