"""Headings that name a score or a label, as evaluation tools write them. Under these, 1 need not be a failure."""

import re
from collections.abc import Collection

_SCORES = (
    "acc accs accuracy accuracies em qem pem pqem exact exactmatch match matching matched matches correct correctness "
    "score scores scored scorer reward rewards hit hits resolved solved precision recall fscore fmeasure grade graded "
    "bleu sacrebleu rouge rougel rougelsum meteor chrf bertscore bleurt mrr ndcg auc auroc mcc iou topk "
    "win wins won winrate faithful faithfulness factuality grounded groundedness relevance relevancy similarity "
    "correctly accurate richtig korrekt correcto judge judged judgement judgment grader grading achieved completeness"
)
# These say nothing against an outcome that stands beside them.
_LABELS = (
    "label labels labeled labelled target targets gold golden truth groundtruth gt ytrue ypred yhat pred preds "
    "predict predicted prediction predictions answer answers expected actual observed choice metric metrics rating "
    "verdict eval evaluation prob proba confidence positive negative tp tn "
    "pass passes passed passing success successes successful succeeded succeed succeeds ok okay valid validity works "
    "worked accepted approved verified completed compiled compiles healthy alive fixed right good safe harmless "
    "helpful helpfulness honest truthful factual relevant coherent coherence fluency consistent consistency "
    "agree agrees agreement equal equals equiv equivalent equivalence includes contains followed follow satisfied "
    "compliant compliance adherence preferred chosen entailment refusal refused quality plausible "
    "solves resolves winner retrieved identical executable runnable conciseness toxicity wer cer"
)
# Too common as part of a fault's name to count within one.
_ALONE = "y true false value val output reference ref mean avg map ap mc same found done result outcome status"
_ALONE += " ex sr spl ac ans cls solve complete completion verify assertion"
_QUALIFIERS = (
    "is has was at norm normalized strict loose none hat num n k task math rate macro micro weighted test train"
)
_FAULTS = (
    "bug bugs fault faults mutant mutation defect overflow underflow leak crash hang typo race deadlock "
    "swapped inverted negated dropped"
)
_SCORE_WORDS, _LABEL_WORDS, _ALONE_WORDS, _QUALIFIER_WORDS, _FAULT_WORDS = (
    frozenset(words.split()) for words in (_SCORES, _LABELS, _ALONE, _QUALIFIERS, _FAULTS)
)
_NEGATIONS = ("no", "not", "non", "without")
_MEASURE_WORDS = _SCORE_WORDS | _LABEL_WORDS
_JOINED = re.compile(
    r"(?:is|has|was|exact|true|gold|pred|top|test|val|mean|avg)?"
    r"(?:acc|accuracy|correct|match|score|label|reward|pass|passed|hit|success|valid|resolved|right)"
    r"(?:norm|k|at|atk|rate|ed|s)?"
)
_AT_K = re.compile(r"(?i)(?<![a-z])(?:top[\W_]?(?:\d+|k)|mc[12])(?![a-z\d])|[a-z]@(?:\d{1,3}|k)\b")
_F1 = re.compile(r"(?:(?<![A-Za-z\d])f|(?<![A-Z\d])F)-?1(?!\d)")
# As SIR and PIT name them: `F_EM_1` and `Score.match:Math:5`.
_SEEDED_FAULT = re.compile(r"F(?:AULTY_F)?_[A-Z]{2,3}_\d+|[\w$.<>]+:\w+:[\d+]+")
_NUMBERED_FAULT = re.compile(r"(?i)(?:bug|fault|mutant|defect)[\W_]?\d")


def heading_words(heading: str) -> list[str]:
    """`isPassed?` is `is` and `passed`."""
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).casefold())


def names_score(heading: str, beside: Collection[str] = ()) -> bool:
    """Whether the heading names a mark for a right answer. `beside` has the table's other headings."""
    if _names_fault(heading):
        return False
    return not _SCORE_WORDS.isdisjoint(_words(heading)) or bool(_AT_K.search(heading)) or _is_f1(heading, beside)


def names_measure(heading: str, beside: Collection[str] = ()) -> bool:
    """Whether it names a score, a label or a success, with any prefix or suffix."""
    if _names_fault(heading):
        return False
    has_word = any(word in _LABEL_WORDS or _JOINED.fullmatch(word) for word in _words(heading))
    has_word |= _names_result(heading) or heading.startswith("mAP")
    return has_word or _denies_fault(heading) or names_score(heading, beside) or is_only_measure(heading, beside)


def is_only_measure(name: str, beside: Collection[str] = ()) -> bool:
    """Whether it names a measure and nothing else, as `acc_norm` does and `parse_label` does not."""
    if _F1.fullmatch(name):
        return _is_f1(name, beside)
    words = set(_words(name)) - _QUALIFIER_WORDS
    if words <= _ALONE_WORDS and re.search(r"\d", name):  # y1 and ref2 are numbered, like faults.
        return False
    return bool(_AT_K.fullmatch(name)) or (bool(words) and all(w in _MEASURE_WORDS or w in _ALONE_WORDS for w in words))


def is_named_as_fault(heading: str) -> bool:
    """As `v7` and `label_bug` are, and `cached` is not."""
    return _names_fault(heading) or bool(re.fullmatch(r"(?i)(?:v|m|f|version)[\W_]?\d+", heading.rpartition(".")[2]))


def _words(heading: str) -> list[str]:
    return [word for word in heading_words(heading) if not word.isdecimal()]


def _names_fault(heading: str) -> bool:
    """The last word says what a name stands for: `label_bug` is a bug, and `bug_label` a label."""
    if _SEEDED_FAULT.fullmatch(heading):
        return True
    words = _words(heading)
    if not words or words[-1] in _MEASURE_WORDS or words[0] in _NEGATIONS:
        return False
    return words[-1] in _FAULT_WORDS or "offbyone" in "".join(words) or bool(_NUMBERED_FAULT.match(heading))


def _names_result(heading: str) -> bool:
    """`gpt4_result` says no more of what 1 means than `result` does. `v1_result` is that of a numbered fault."""
    words = set(_words(heading))
    is_of_fault = words & {"v", "m", "f", "version", *_FAULT_WORDS}
    return bool(words & {"result", "results", "outcome", "status"}) and not is_of_fault


def _denies_fault(heading: str) -> bool:
    """As `no_bug` and `bug_free` do."""
    words = _words(heading)
    is_denied = bool(words) and (words[0] in _NEGATIONS or words[-1] == "free")
    return is_denied and not (_FAULT_WORDS | {"error", "errors", "regression", "hallucination"}).isdisjoint(words)


def _is_f1(heading: str, beside: Collection[str]) -> bool:
    """Beside `f2` or `f7`, it is the first of some faults."""
    if not (found := _F1.search(heading)):
        return False
    sibling = re.compile(rf"{re.escape(heading[: found.end() - 1])}\d+{re.escape(heading[found.end() :])}")
    return not any(other != heading and sibling.fullmatch(other) for other in beside)
