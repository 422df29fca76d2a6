"""The vocabulary, and the roles that its words combine to."""

from collections import defaultdict

import pytest

from acga.datasets.job_lists.headers import ROLES, role_of
from acga.datasets.job_lists.rates import rate_of
from acga.datasets.job_lists.rows import TOTAL
from acga.tables.cells import plain
from acga.tables.units import unit_of
from acga.tables.vocabulary import LANGUAGES, UNIT_MEANINGS, spellings

RECIPES = {  # a header for each role, from the first word of these meanings
    "job": "{job} {id}",
    "processing_time": "{process} {time}",
    "due_date": "{delivery} {date}",
    "earliness_weight": "{early} {cost}",
    "tardiness_weight": "{late} {penalty}",
    "weight": "{weight}",
    "release_date": "{release} {date}",
    "setup_time": "{setup} {time}",
    "quantity": "{quantity}",
    "family": "{family}",
    "predecessors": "{predecessor}",
    "machine": "{machine}",
    "preemption": "{preemption}",
}


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_language_knows_every_role_and_unit(language):
    words = {key: text.split(",")[0].strip() for key, text in LANGUAGES[language].items()}
    assert list(words) == list(LANGUAGES["english"])
    assert all(words.values())
    assert tuple(role_of(RECIPES[role].format(**words)) for role in ROLES) == ROLES
    for meaning in UNIT_MEANINGS:
        assert unit_of(f"{words['duration']} ({words[meaning]})").name == meaning.replace("_", " ")
    each = rate_of("{time} ({minute}/{piece})".format(**words))
    speed = rate_of("{quantity}/{hour}".format(**words))
    assert (each.unit.name, each.is_speed) == ("minute", False)
    assert (speed.unit.name, speed.is_speed) == ("hour", True)
    assert TOTAL.search(plain(words["total"]))


def test_a_word_has_one_meaning():
    meanings = defaultdict(set)
    for meaning in LANGUAGES["english"].keys() - {"no"}:  # `no` is only for cells
        for word in spellings(meaning):
            meanings[word.replace(" ", "")].add(meaning)
    assert {word for word, found in meanings.items() if len(found) > 1} == {"jumlah"}


@pytest.mark.parametrize(
    ("role", "headers"),
    [
        ("job", "SİPARİŞ NO|İş|Auftragsnr.|N° de commande|订单编号|Nomor Pesanan|Part No"),
        ("processing_time", "İŞLEM SÜRESİ|Waktu Proses|Tempo di lavorazione|Machine hours"),
        ("due_date", "Promised delivery date|TESLİM TARİHİ|Tanggal Jatuh Tempo|计划交货日期"),
        ("release_date", "Fecha de llegada|Material ready date|Geliş Tarihi|到达时间"),
        ("setup_time", "Tempo Setup|HAZIRLIK SÜRESİ|Hazırlık Süresi|Rüstzeit|换模时间"),  # noqa: RUF001
        ("machine", "machine_required|Arbeitsplatz|Assigned machine|Makine No|设备编号"),
        ("tardiness_weight", "Gecikme Cezası|Denda keterlambatan|Penale di ritardo|w_late"),  # noqa: RUF001
        (None, "Order date|Actual delivery date|Setup cost|Due qty|Net weight|Machine speed"),
        (None, "Lead time|Start date|Days overdue|Release notes|Is ready|Machine 1|Terminal"),
        (None, "Production week|Length (m)|Rate (EUR/h)|Total time|From job|实际交货日期"),
    ],
)
def test_roles(role, headers):
    found = {header: role_of(header) for header in headers.split("|")}
    assert found == dict.fromkeys(found, role)


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("Rüstminuten", "minute"),
        ("加工小时", "hour"),
        ("Süre (gün)", "day"),
        ("Waktu potong (jam)", "hour"),
        ("Due day(s)", "day"),
        ("Time per piece (s)", "second"),
        *((header, None) for header in ("Montagezeit", "分切时间", "Spray gun", "Std time")),
    ],
)
def test_units_within_words(header, unit):
    assert getattr(unit_of(header), "name", None) == unit


def test_a_plain_header_beats_a_longer_one(jobs):
    assert jobs("job,p,Promised delivery date,Due date\nA,4,7,9") == [("A", 4, 9)]


def test_unknown_words_make_a_guess_that_the_values_must_fit(read):
    shop = read("job,Print time (min),Due,Coil release date\nA,4,9,2\nB,2,6,0")
    assert (shop.processing_times.tolist(), shop.release_dates.tolist()) == ([4, 2], [2, 0])
    assert ["Guessed" in warning for warning in shop.origin.warnings] == [True, True]
    assert not read("job,p,d,Coil release date\nA,4,9,soon").release_dates.any()
