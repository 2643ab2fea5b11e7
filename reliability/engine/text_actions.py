"""What a text says was done, by keywords in ten languages, and the words that name no component."""

import re
from functools import lru_cache

from .texts import folded

# Each pattern is the beginning of a word. A text that names several actions counts as the first of these.
_ACTIONS = {
    "replaced": r"rep+l+a?c|repl\b|repalc|relpac|repac|rplc|renew|swap|exchang(?!er)|chang(?:e|ed|ing)\b|change-?out"
    r"|c/o(?:ut)?\b|(?:fit(?:ted)?|install(?:ed)?|put) (?:\S+ ){0,2}new\b"
    r"|inlocui|schimba|(?:aus)?(?:ge)?tausch|ersetz|erneuer"
    r"|(?:ge)?wechsel|remplac|changer|changement|reemplaz|sustitu|cambi[ao]|substitu[iyc](?:r|do|da|ao|cao)|troca"
    r"|sostitu|vervang|wymi[ae]n|замен",
    "repaired": r"re?pai?r|repia?r|rpr\b|fix(?:e[sd]|ing)?\b|mend|(?:re-?)?weld|re-?seal|re-?fit|patch"
    r"|re-?build|re-?wir"
    r"|re-?attach|rectif|straighten|remedi[ae]|suda[tr]|instand|(?:ge)?schweiss|soud|sold(?:ar|ad)|arregl|consert"
    r"|ripar|salda|herstel|napraw|spaw|(?:от)?ремонт",
    "adjusted": r"adjust(?!er|able)|adj\b|(?:re-?)?tighten|(?:re-?)?tension(?:ed|ing)?\b"
    r"|(?:re-?)?torque\b(?! conv)|(?:re-?)?align"
    r"|(?:re-?)?calibrat|re-?set|top(?:ped)? ?up|re-?fill|re-?charg|re-?gas|clean(?:ed|ing)?\b|wash(?:ed|ing)?\b|bleed"
    r"|regla[tjr]|strange|curata|(?:ein|nach)(?:ge)?stell|justier|(?:ge)?reinig|regle[rz]?\b|resserr|nettoy"
    r"|ajust|limp[ie]"
    r"|regola|serrag|afstel|regulac|регулир|отрегулир",
    "inspected": r"insp(?:\b|e[ck]|ez)|check(?:s|ed|ing)?\b(?! valve)|investigat|examin|diagnos|troubleshoot|measure"
    r"|test(?:ed|ing)?\b|sample|ndt\b|verific|verifi|(?:ge|uber)?pruf|kontroll|controler|revis(?:ar|ad)|comprob"
    r"|ispezion"
    r"|przeglad|sprawdz|осмотр|провер",
}
_PATTERNS = {name: re.compile(rf"(?<!\w)(?:{pattern})") for name, pattern in _ACTIONS.items()}
# Work that was only considered, or expressly not done.
_NOT_DONE = re.compile(
    r"\b(?:not|no|without|nicht|nu)\b (?:need(?:ed)? (?:to |for )?|to |be |yet )*\w+|\w+ not (?:req|need)\w*"
)

_FILLERS = frozenset(
    """
    a about after again all also an and any are as at back bad be been before being between bottom by can cannot cant
    carry carried complete completed cost costs could did do does doesnt done down due during for from get has have high
    if in inner inside into is it its job low lower machine main make middle near need needed needs new no not of off ok
    old on one only or order ordered other out outer outside over part parts per please put report req required requires
    see side small so some still system text than that the then there this to too top two under unit up upper very
    was when where which will with wont work works would warranty area assembly assy fit fitted install installed
    remove removed service supply hand hour hours hr hrs
    alarm bent blew blocked blown broke broken burnt burst crack cracked cracking cracks damage damaged dead defective
    dirty error fail failed failing fails failure fault faults faulty flat hole hot intermittent issue jammed leak
    leaked leaking leaks loose lose losing lost missing noise noisy overheating problem problems running seized shut
    slow smoking snapped split start stop stopped stuck torn trip tripped tripping unserviceable u/s wear working worn
    cu de din la pe si nou noua defect defecta rupt spart uzat der die das den dem und am an im von mit fur ist defekt
    undicht neu neue le les des du et en sur au pour el los las del por con una fuga roto da dos em il di della
    """.split()  # noqa: SIM905  A list would take a line for each word.
)


@lru_cache(maxsize=2**16)
def action_of(text: str) -> str:
    """One of "replaced", "repaired", "adjusted" and "inspected", or "" where the text names none."""
    plain = _NOT_DONE.sub(" ", folded(text))
    return next((name for name, pattern in _PATTERNS.items() if pattern.search(plain)), "")


@lru_cache(maxsize=2**16)
def is_filler(word: str) -> bool:
    """Whether a folded word is an action, a symptom or grammar, and so names no component."""
    return word in _FILLERS or (len(word) < 2 and word.isascii()) or any(p.match(word) for p in _PATTERNS.values())
