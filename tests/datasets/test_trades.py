"""Made-up files of ten trades and languages, each with the model that its author means."""

from pathlib import Path

import pytest

from acga import FlowShop, SingleMachine, read

FILES = Path(__file__).parent / "trades"
START = {"start": "2027-04-05T06:00"}
COLOURS = {
    "families": ["white", "blue", "white"],
    "setup_times": {("white", "blue"): 0.5, ("blue", "white"): 1.5},
}
CASES = {
    "print_shop_nl.csv": (START, SingleMachine([1.5, 0.5, 4], [4, 2, 192])),
    "foundry_it.csv": ({}, SingleMachine([60, 120, 30], [240, 180, 60])),
    "garments_id.csv": ({}, FlowShop([[12, 30, 8], [15, 25, 10], [20, 45, 12]])),
    "moulding_zh.csv": (
        {},
        SingleMachine([3, 5, 2], [8, 9, 7], None, [2, 1, 4], release_dates=[0, 2, 4]),
    ),
    "laboratory_fr.tsv": (
        {},
        SingleMachine([2.5, 1, 4], [6, 5, 12], None, [10, 30, 5], release_dates=[0, 3, 1]),
    ),
    "sterile_supply_en.json": ({}, SingleMachine([55, 35, 70], [120, 40, 240])),
    "dye_house_pt.csv": (
        {"setups": FILES / "dye_changes_pt.csv"},
        SingleMachine([2, 3, 1.5], [6, 5, 9], **COLOURS),
    ),
    "joinery_de.csv": (
        START,
        SingleMachine([180, 120, 180], [360, 240, 1_440], setup_times=[30, 15, 20]),
    ),
    "laundry_tr.csv": ({}, SingleMachine([90, 45, 30], [200, 60, 240])),
}


@pytest.mark.parametrize("file", CASES)
def test_the_model_is_the_one_that_is_meant(file):
    options, meant = CASES[file]
    assert read(FILES / file, **options).digest == meant.digest


@pytest.mark.parametrize(
    ("file", "warning"),
    [
        ("laundry_tr.csv", "('Öncelik'), which may hold priorities"),
        ("bakery_pl.csv", "('Piec'), which may tie jobs to machines"),
    ],
)
def test_a_constraint_is_not_ignored_in_silence(file, warning):
    assert warning in " ".join(read(FILES / file).origin.warnings)


@pytest.mark.parametrize(
    ("text", "page"),
    [
        ("Sipariş;Süre;Teslim Tarihi\nGüneş;1;2", "cp1254"),
        ("Zlecenie;Ilość;p;d\nŁódź;1;1;2", "cp1250"),
        ("Tâche;Durée;Échéance\nÞór;1;2", "cp1252"),
    ],
)
def test_known_words_reveal_the_code_page(text, page, saved):
    assert read(saved(text, page)).job_names == (text.split("\n")[1].split(";")[0],)


@pytest.mark.parametrize("headers", ["w_holding,w_delay", "Storage wt,Wt of lateness"])
def test_short_names_of_weights(headers, saved):
    instance = read(saved(f"p,d,{headers}\n1,2,3,4\n"))
    assert instance.digest == SingleMachine([1], [2], [3], [4]).digest


def test_a_second_pass_is_not_in_seconds(saved):
    assert read(saved("Duration (min) second pass,Due\n1,2\n")).origin.unit_name == "minute"


def test_families_keep_their_spelling():
    instance = read(FILES / "dye_house_pt.csv", setups=FILES / "dye_changes_pt.csv")
    table = instance.plan().table(instance.genes([0, 1, 2]))
    assert table["family"] == ["Branco", "Azul", "Branco"]
