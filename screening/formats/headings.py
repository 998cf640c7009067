"""What a heading means, whatever its case, spacing, accents or language."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache

from screening.formats.clip_names import looks_like_clip
from screening.formats.vocabulary import (
    ALSO_SCENES,
    BOOKKEEPING,
    DEMOGRAPHICS,
    NOT_A_VOTE,
    word_set,
)
from screening.formats.words import squeezed, words

_SUBJECT = (
    "subject subj sub sbj viewer observer obs participant tester user usr rater assessor worker "
    "voter evaluator annotator respondent person panelist panellist listener judge testperson "
    "proband probandin teilnehmer versuchsperson vp sujet observateur sujeto observador "
    "participante usuario soggetto utente osoba uid pid osservatore partecipante avaliador "
    "badany uczestnik proefpersoon участник испытуемыи наблюдатель 被试 受试者 用户 观察者 被験者 "
    "評価者"
)
_VOTE = (
    "vote score rating opinion os acr dcr ccr dsis grade mark answer response judgement judgment "
    "assessment evaluation bewertung wertung urteil note ocena voto nota puntuacion "
    "punteggio valutazione avaliacao оценка 评分 分数 得分 打分 評点 評価"
)
# Within a role, earlier headings are the better evidence.
_HEADINGS = {
    "experiment": "experiment exp test study dataset versuch",
    "lab": "lab laboratory labor laboratoire labo site institution institute organisation "
    "organization testlab testsite",
    "subject": _SUBJECT + " testsubject prolificpid responseid sessionuuid",
    "pvs": "pvsfile file videofile stimulusfile stimulifile clipfile imagefile moviefile pvs "
    "stimulus stimuli processed processedvideo distorted distortedvideo distortedimage dis "
    "disvideo dist distimg testvideo testclip testsequence testfile testimage "
    "processedvideosequence video vid clip sequence seq videosequence videoclip image img picture "
    "sample item media asset movie url path datei dateiname fichier archivo plik sequenz secuencia "
    "sequenza sekwencja видео фаил 视频 视频名称 文件名 映像 動画",
    "src": "src source scene content sourcevideo sourceclip sourcesequence sourcecontent "
    "srcvideo srcfile sourcefile videocontent referencevideo refvideo refimg referenceimage "
    "quelle szene fuente",
    "hrc": "hrc condition cond testcondition hypotheticalreferencecircuit treatment system "
    "processing bedingung condicion condizione warunek",
    "vote": _VOTE + " opinionscore qualityscore qualityrating quality videoquality overallquality "
    "qoe impairment difference diff differencescore diffscore slider value result",
    "dimension": "dimension attribute criterion aspect",
    "repeat": "repeat repetition rep replicate replication session run round pass block take",
    "training": "training istraining practice ispractice dummy isdummy warmup istrain "
    "trainingtrial practicetrial",
    "order": "order presentationorder referenceorder reforder referenceposition refposition "
    "referencefirst reffirst pairorder",
    "against": "against comparedwith comparedto",
    "first-hrc": "firsthrc",
    "second-hrc": "secondhrc",
    "winner": "winner better",
    "loser": "loser worse",
    "mos": "mos meanopinionscore mean average avg meanscore averagescore meanrating mittelwert "
    "moyenne",
    "choice": "choice selection selected chosen preferred preference preferredposition pick "
    "decision",
    "kind": "ratingtype votetype scoretype eventtype event question questiontype scale "
    "ratingscale scaletype trialtype measure metric variable",
}
_MEANINGS = {
    word: (role, rank)
    for role, headings in _HEADINGS.items()
    for rank, word in enumerate(headings.split())
}
_FILLER = set(
    "id ids no nr num number name names code index idx identifier the of s raw path url n "  # noqa: SIM905
    "nummer numero nom du de label".split()
)


SUBJECT_WORDS = word_set(_SUBJECT)
VOTE_WORDS = word_set(_VOTE)
_AFTER_AN_ID = VOTE_WORDS | BOOKKEEPING
LAB_WORDS = word_set(_HEADINGS["lab"] + " university univ")
STIMULUS_WORDS = word_set(" ".join(_HEADINGS[role] for role in ("pvs", "src", "hrc")))
PHASES = word_set("phase stage part type mode section status session block category")
_OCCASIONS = word_set(
    "tv laptop monitor phone smartphone mobile tablet hmd display screen projector desktop pc hd "
    "fhd uhd sd k oled lcd crt hdr sdr session run round day repeat repetition rep pass first "
    "second retest near far"
)
_ROW_LABELS = DEMOGRAPHICS | word_set(
    "display device monitor screen seat room date group distance playlist order bitrate kbps "
    "mbps qp crf codec resolution fps"
)
_CONNECTIVES = word_set(
    "per of the by with to vs all overall standard band group score scores vote votes rating value "
    "subject viewer pvs clip colour color visual de type"
)
_DIMENSIONS = word_set(
    "visualexperience imagequality picturequality visualcomfort comfort discomfort depth "
    "visualdiscomfort depthquality depthquantity naturalness quality videoquality "
    "audioquality overallquality"
)
_MARKS = {
    "reference": word_set("reference ref source src original orig"),
    "test": word_set("test processed pvs hrc impaired distorted coded proc"),
}
_CLIP = "(?:clip|video|stimulus|stim|condition|cond|pvs|hrc|file|image|img|item|option|sequence)"
_SIDES = {
    "first": re.compile(f"{_CLIP}?(?:first|left){_CLIP}?|{_CLIP}[1a]|a"),
    "second": re.compile(f"{_CLIP}?(?:second|right){_CLIP}?|{_CLIP}[2b]|b"),
}
# Letters and digits in turns, as in a crowd worker's id. The letters spell words only by chance.
_CODE = re.compile(r"(?=\D*\d+\D+\d)(?:[a-z\d]{6,40}|[A-Z\d]{6,40})")
_UNIT = re.compile(r"(?<=\S)\s*[(\[][^()\[\]]*[)\]]\s*$")


def _stems(heading: str) -> list[str]:
    """Return `heading` without unit and filler words, and also without an ending like "id"."""
    parts = words(_UNIT.sub("", heading[:200]))
    stem = "".join(word for word in parts if word not in _FILLER)
    bare = re.sub(r"(id|name|num|number|nr|no|path|s)$", "", stem)
    return [stem or "".join(parts), bare]


@lru_cache(maxsize=4096)
def meaning(heading: str) -> tuple[str, int] | None:
    """Return the role that `heading` names and a rank, lower for better evidence; or None."""
    if looks_like_clip(heading):
        return None
    stems = _stems(heading)
    if "pvs" in stems[0] and "file" in stems[0]:
        return "pvs", 0
    if found := _MEANINGS.get(stems[0]) or _MEANINGS.get(stems[1]):
        return found
    parts = [word for word in words(_UNIT.sub("", heading[:200])) if word != "value"]
    if 1 < len(parts) < 5 and parts[0] in SUBJECT_WORDS and parts[-1] in ("id", "code", "name"):
        return "subject", 100
    if 0 < len(parts) < 4 and parts[-1] in VOTE_WORDS and not NOT_A_VOTE & set(parts):
        return "vote", 100
    return None


def role_of(heading: str) -> str | None:
    """Return the role that `heading` names, such as "subject" for "Viewer ID", or None."""
    found = meaning(heading)
    return found[0] if found else None


@lru_cache(maxsize=4096)
def side_of(heading: str, marks: bool = False) -> str | None:
    """Return "first" or "second" if `heading` names that clip of a pair, else None.

    With `marks`, look for the mark given to that clip instead, as in "Score A".
    """
    forms = [_stems(heading)[0], squeezed(heading)]
    if marks:
        forms = ["".join(word for word in words(heading) if word not in VOTE_WORDS)]
    return next((side for side, form in _SIDES.items() if any(map(form.fullmatch, forms))), None)


def mentions(heading: str, vocabulary: frozenset[str]) -> bool:
    """Return whether `heading` has a word of `vocabulary`. Clips' names and codes never count."""
    if looks_like_clip(heading) or _CODE.fullmatch(heading):
        return False
    return not vocabulary.isdisjoint(words(heading)) or squeezed(heading) in vocabulary


def is_all(text: str, vocabulary: frozenset[str]) -> bool:
    """Return whether `text` has words of `vocabulary` and else only filler, as in "95% CI"."""
    parts = [word for word in words(text) if word not in _CONNECTIVES and word not in ("95", "99")]
    known = [word in vocabulary for word in parts]
    return any(known) and all(
        one or word in _FILLER for one, word in zip(known, parts, strict=True)
    )


def names_no_vote(heading: str) -> bool:
    """Return whether `heading` names something other than votes.

    That is a count, a statistic, a model, a design factor, a fact about the subject, or
    bookkeeping.
    """
    counts = words(heading)[:1] in (("number",), ("num",), ("no",), ("nb",))
    tallies = heading.startswith(("#", "%")) and not heading[1:].strip().isdigit()
    return counts or tallies or mentions(heading, NOT_A_VOTE)


def names_a_mean(text: str) -> bool:
    """Return whether `text` names a mean of votes, as "MOS" and "Average" do."""
    return role_of(text) == "mos" or words(text)[:2] in (("mean", "src"), ("average", "src"))


def names_an_occasion(text: str) -> bool:
    """Return whether `text` names a display or session, which can explain a second vote."""
    return mentions(text, _OCCASIONS) or bool(re.fullmatch(r"\d+[pi]|\d+x\d+", text))


def labels_a_row(text: str) -> bool:
    """Return whether `text` can say what the rest of its row holds, as "Lab" or "Age" can."""
    roles = ("subject", "lab", "dimension", "repeat", "src", "hrc", "pvs")
    return role_of(text) in roles or (is_all(text, _ROW_LABELS) and not is_all(text, ALSO_SCENES))


def is_banner(text: str) -> bool:
    """Return whether `text` could title a whole run of vote columns, as "Viewers" could."""
    if any(map(str.isdigit, text)):
        return False
    singular = {word.removesuffix("s") for word in words(text)} | set(words(text))
    return not singular.isdisjoint(SUBJECT_WORDS | VOTE_WORDS | {"result"}) and not (
        names_no_vote(text) or squeezed(text) == "mark"
    )


def is_plain_id(heading: str) -> bool:
    """Return whether `heading` names an id without saying of what, as "ID" and "#" do."""
    if heading == "#":
        return True
    id_words = _FILLER | {"email", "login", "uuid", "token", "nickname", "initials", "who"}
    parts = set(words(heading))
    return len(heading) > 1 and bool(parts) and parts <= id_words


def mark_of(text: str) -> str | None:
    """Return "reference" or "test" if `text` names that clip or its mark, else None."""
    parts = [word for word in words(text) if word not in VOTE_WORDS]
    return next((mark for mark, own in _MARKS.items() if parts and own >= set(parts)), None)


def dimension_of(text: str, declared: tuple[str, ...]) -> str | None:
    """Return the dimension that `text` names, or None.

    Args:
        text: A heading or a cell.
        declared: The test's dimensions. One matches by its whole name, or by words that no other
            has. If there are none, a usual name such as "Depth quality" is returned as it is.
    """
    own = set(words(text)) - VOTE_WORDS
    exact = [name for name in declared if squeezed(name) == squeezed(text)]
    partial = [name for name in declared if own and own <= set(words(name))]
    if exact:
        return exact[0]
    if declared:
        return partial[0] if len(partial) == 1 else None
    return text if "".join(word for word in words(text) if word in own) in _DIMENSIONS else None


def looks_like_subject(text: str) -> bool:
    """Return whether `text` is a numbered subject, such as "Viewer 3" or "s07"."""
    parts = words(_UNIT.sub("", text[:200]))
    numbered = len(parts) > 1 and parts[1].isdigit()
    plain = len(parts) == 2 or (len(parts) == 3 and parts[2] in _AFTER_AN_ID)
    short = plain and parts[0] in ("s", "p", "u", "o")
    return numbered and (parts[0] in SUBJECT_WORDS or parts[0] in ("expert", "naive") or short)


def looks_like_stimulus(text: str) -> bool:
    """Return whether `text` is a clip's name, or a numbered PVS, SRC or HRC such as "Video 3"."""
    parts = words(text)
    numbered = len(parts) > 1 and parts[1].isdigit() and role_of(parts[0]) in ("pvs", "src", "hrc")
    return numbered or looks_like_clip(text)


def shape(heading: str) -> str:
    """Return what the headings of a series share: "s#" for "S07", one for all clips' names."""
    return "#.file" if looks_like_clip(heading) else re.sub(r"\d+", "#", heading.casefold())


def mostly(test: Callable[[str], object], texts: Sequence[str]) -> bool:
    """Return whether most of the first `texts` that are not empty pass `test`."""
    texts = [text for text in texts if text][:100]
    return 2 * sum(map(bool, map(test, texts))) > len(texts)
