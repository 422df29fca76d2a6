"""The role that a column's header names, such as the due date, in several languages."""

import re
from functools import lru_cache

from acga.tables.cells import words_of
from acga.tables.units import UNITS

REQUIRED = ("processing_time", "due_date")
WEIGHTS = ("earliness_weight", "tardiness_weight", "weight")
TERMS = ("due_date", *WEIGHTS, "release_date")  # what a flow shop may have beside its machines
NUMERIC = ("processing_time", *TERMS, "setup_time")
NOT_MODELLED = ("predecessors", "machine", "preemption")
ROLES = ("job", *NUMERIC, "family", *NOT_MODELLED)

_PRICE = "(weight(ing)?s?|wt|w|costs?|penalty|penalties|pen|rate|factor|fee)"
_ID = "(id|no|nr|num|number|nummer|name|code|ref)"


def _priced(side: str) -> str:
    return f"(unit)?({side}{_PRICE}{{1,2}}|{_PRICE}(of|for|if)?{side})"


# Patterns for a header in lower case, without accents, spaces, punctuation or unit.
_CLEAR = {
    "job": f"(job|task|(work|production|sales)?order|auftrags?){_ID}?s?|tache|commande|tarea"
    "|trabajo|pedido|tarefa|ordem|lavoro|ordine|commessa|taak|zadanie|заказ|работа|задача"
    "|订单|工件|任务|訂單|ジョブ",
    "processing_time": "(job|task|est|estimated|planned|total)?"
    "((proc|process|processing|run|running|production|machine|machining|operation|execution"
    "|service|work|burst)(times?|duration)|durations?|dur|processing)|p|pt|ptime|proc"
    "|(bearbeitungs|prozess|fertigungs|lauf)(zeit|dauer)|dauer|duree|tempsde(traitement|process\\w+)"
    "|duracion|tiempodeproces(o|amiento)|duracao|durata|tempodilavorazione|duur|bewerkingstijd"
    "|czas(trwania|wykonania)|длительность|времяобработки|加工时间|加工時間|処理時間|工时|工時",
    "due_date": "(job|order)?(due(date|time|datetime|by|on|at|in)?s?|deadlines?)|d|dd|datedue"
    "|(delivery|promised?|required|need|needby)date|(liefer|end)?termin|lieferdatum|frist"
    "|fallig(keit|keitsdatum|am)?|(dated)?echeance|date(limite|delivraison)"
    "|fecha(de)?(entrega|limite|vencimiento)|vencimiento|prazo|datadeentrega|scadenza"
    "|datadiconsegna|leverdatum|срок|交货期|交貨期|交期|納期|截止日期",
    "earliness_weight": _priced("(earliness|early|holding|storage|inventory)")
    + "|alpha|\u03b1|we|verfruhungs(gewicht|kosten)|(penalite|cout|poids)d?avance",
    "tardiness_weight": _priced("(tardiness|tardy|lateness|late|delay)")
    + "|beta|β|verspatungs(gewicht|kosten)|(penalite|cout|poids)(de)?retard",
    "weight": "(job|priority)?weights?|w|gewicht(ung)?|poids|peso|waga|вес|权重|權重|重み",
    "release_date": "(job|order|material)?(released?|ready|arrival)(date|time|datetime|at|on)?s?|r"
    "|earlieststart(date|time)?|available(from|at|on|date|time)|notbefore"
    "|freigabe(datum|termin|zeit)|ankunft(szeit|sdatum)?|verfugbarab|fruhesterstart(termin)?"
    "|date(de?)?(disponibilite|arrivee)|((fecha|tiempo|hora)(de)?)?(llegada|liberacion)"
    "|fecha(de)?disponibilidad|((data|tempo)(de)?)?(chegada|liberacao)|data(di)?(rilascio|arrivo)",
    "setup_time": "(job)?(setup|changeover)(times?|duration)?|(um)?rue?st(zeit|dauer)"
    "|temps(de)?(setup|reglage|changement)|tiempo(de)?(setup|preparacion|cambio)"
    "|tempo(de|di)?(setup|preparacao|troca|attrezzaggio)|omsteltijd",
    "family": "(setup|product|produkt|part|job)?famil(y|ie|ia|le)|(setup|changeover)(group|class)",
    "predecessors": "predecessors?|precedences?|dependson|vorganger",
    "machine": f"(machine|maschine|workcent(er|re)){_ID}?|maquina",
    "preemption": "preempt(ion|ive|[ai]ble)|interruptible|splittable",
}
_LOOSE = {  # used only where no header is clear
    "job": f"{_ID}|j|i|n|wo|nom|nombre|nome|(item|part|product|batch|lot|project|artikel){_ID}?",
    "processing_time": "time|t|length|hours|hrs|minutes|mins|zeit|stunden|temps|tiempo|tempo"
    "|(work|machine|run|est|estimated|planned)(hours|hrs|minutes)|(time|hours|days)(required|needed)",
    "due_date": "delivery|shipdate|targetdate|delai|entrega",
    "weight": "penalty|importance|wt",
}
_BRACKETS = re.compile(r"[(\[](.*?)[)\]]")
_MASS = {"kg", "g", "t", "lb", "lbs", "tons", "tonnes"}
_FILLERS = {"in", "en", "per", "pro", "par", "eur", "usd", "gbp", "unit"}


def is_job_header(cells: list[str]) -> bool:
    return set(REQUIRED) <= set(map(role_of, cells[:1_000]))


def role_of(header: str) -> str | None:
    return recognise(header)[0]


@lru_cache(maxsize=4_096)
def recognise(header: str) -> tuple[str | None, bool]:
    """The role that a header names, and whether it does so clearly."""
    if len(header) > 100 or not any(map(str.isalpha, header)):
        return None, False
    words = words_of(_BRACKETS.sub(" ", header)) or words_of(header)
    keys = ["".join(words)]
    while len(words) > 1 and (words[-1] in UNITS or words[-1] in _FILLERS):
        words.pop()
        keys.append("".join(words))
    for vocabulary in (_CLEAR, _LOOSE):
        for role, pattern in vocabulary.items():
            subscript = "" if role == "job" else "[ji]?"
            if any(re.fullmatch(f"({pattern}){subscript}", key) for key in keys):
                is_mass = role == "weight" and not _MASS.isdisjoint(words_of(header))
                return (None, False) if is_mass else (role, vocabulary is _CLEAR)
    return None, False
