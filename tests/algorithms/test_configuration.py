import pytest

from acga.algorithms import configure
from acga.algorithms.configuration import ALGORITHMS
from acga.errors import AcgaError


def test_only_parameters_with_an_effect_tell_configurations_apart():
    assert configure("sga", starting_gen=200).id == configure("sga", starting_gen=500).id
    assert configure("acga", starting_gen=200).id != configure("acga").id
    assert configure(mutation_rate=1).id == configure(mutation_rate=1.0).id
    assert configure(evaluations=1e5).id == configure().id


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"algo": "agca"}, "Did you mean acga"),
        ({"population_size": 1}, "populationSize=1 must be a whole number from 2"),
        ({"population_size": 2.5}, "whole number"),
        ({"mutation_rate": float("nan")}, "mutationRate"),
        ({"interval": True}, "interval"),
        ({"mining": "successors"}, "Did you mean successor"),
        ({"mining": "successor", "evaporation": 0.05}, "evaporation=0.05 needs mining=position"),
        ({"algo": "memetic", "mining": "both", "assign_seq": "sequential"}, "assignSeq=sequential"),
        ({"evaluations": None}, "never end"),
        ({"evaluations": 99}, "first generation"),
    ],
)
def test_bad_parameters_are_refused(parameters, message):
    with pytest.raises(AcgaError, match=message):
        configure(**parameters)


def test_a_default_that_ids_leave_out_changes_only_with_the_version():
    """Stored rows of the old default would otherwise be reused for the new one."""
    found = {
        (algo, algorithm.version): configure(algo).outside_id
        for algo, algorithm in ALGORITHMS.items()
    }
    pinned = {
        ("acga", 2): {"evaporation": 0, "mining": "position"},
        ("acgadp", 2): {"evaporation": 0, "mining": "position"},
        ("memetic", 3): {"evaporation": 0, "mining": "auto"},
        ("nhbsa", 1): {"bias_ratio": 0.0002, "resampled_share": 0.2},
    }
    for key, defaults in pinned.items():
        assert defaults.items() <= found[key].items()
