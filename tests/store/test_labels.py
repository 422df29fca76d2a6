import pytest

from acga.store import Store
from acga.store.labels import built_in_defaults, configuration_labels, record_labels
from tests.analysis.stores import runs, store_of
from tests.store.sample import job

DEFAULTS = built_in_defaults()


@pytest.mark.parametrize(
    ("settings", "labels"),
    [
        ([{"interval": 5}], ["acga"]),
        ([{}, {"algo": "memetic"}, {"algo": "sga_openga"}], ["acga", "memetic", "sga_openga"]),
        ([{"interval": 50}, {"interval": 5}], ["acga interval=50", "acga interval=5"]),
        (
            [{"starting_gen": 1}, {"interval": 1}, {}],
            ["acga startingGen=1", "acga interval=1", "acga"],
        ),
        ([{"population_size": 8}, {"algo": "sga"}], ["acga populationSize=8", "sga"]),
        ([{"time_limit": 1.0}, {"algo": "sga"}], ["acga timeLimit=1", "sga"]),
        ([{"own_rate": 0.1 + 0.2}, {}], ["acga own_rate=0.3", "acga"]),
        ([{"path": "é\x1b"}, {"path": "\udce9"}], ["acga path=é\\x1b", "acga path=\\udce9"]),
        ([{}, {"path": "x" * 9000}], ["acga", f"acga path={'x' * 20}...{'x' * 40}"]),
    ],
)
def test_a_configurations_label_names_what_differs(settings, labels):
    given = [{"algo": "acga"} | own for own in settings]
    complete = {str(number): DEFAULTS[own["algo"]] | own for number, own in enumerate(given)}
    assert list(configuration_labels(complete, DEFAULTS).values()) == labels


@pytest.mark.parametrize(
    ("records", "labels"),
    [
        ([job("acga"), job("ils", interval=5)], ["acga", "ils"]),
        ([job("acga", seed=1), job("ils", seed=2)], ["acga seed=1", "ils seed=2"]),
        ([job("ils", interval=1), job("ils", interval=2)], ["ils interval=1", "ils interval=2"]),
        ([job("ils", only=None), job("ils", only=["a", "b"])], ["ils", "ils only=[a,b]"]),
        (
            [job("acga"), job("acga", seed=1, defaults={"evaporation": 0})],
            ["acga seed=0", "acga seed=1"],
        ),
        ([job("acga"), job("without rows", algo="sga")], ["acga", "sga"]),
    ],
)
def test_a_records_label_adds_what_tells_it_from_the_other_records(tmp_path, records, labels):
    store = store_of(tmp_path, runs("acga", [100]), runs("ils", [100]))
    assert list(record_labels(store, records, DEFAULTS).values()) == labels


def test_labels_are_distinct_even_where_settings_are_equal(tmp_path):
    records = [job(instances="a"), job(instances="b")]
    assert len(set(record_labels(Store(tmp_path), records, DEFAULTS).values())) == 2
