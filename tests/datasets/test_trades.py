"""Made-up files of ten trades and languages, each with the model that its author means."""

from pathlib import Path

import pytest

from acga import AcgaError, FlowShop, SingleMachine, read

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


def test_priorities_are_not_ignored_in_silence():
    (warning,) = read(FILES / "laundry_tr.csv").origin.warnings
    assert "Öncelik" in warning


def test_orders_that_are_tied_to_ovens_are_refused():
    with pytest.raises(AcgaError, match=r"Piec.*given machines"):
        read(FILES / "bakery_pl.csv")
