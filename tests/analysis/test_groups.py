import pytest

from acga.errors import AcgaError
from tests.analysis.stores import mean_gaps, report_on, runs, table, words


def test_only_shared_instances_are_compared(tmp_path):
    report = report_on(tmp_path, runs("x", [110]), runs("x", [900], "b"), runs("y", [120]))
    assert mean_gaps(report) == {"x": 10, "y": 20}
    assert "1 instance (b). Runs are missing for y" in words(report)
    assert len(table(report, "summary")) == 3


def test_configurations_without_a_shared_instance_do_not_compete(tmp_path):
    report = report_on(tmp_path, runs("x", [110]), runs("y", [120], "b"))
    assert (mean_gaps(report, "mean_gap_1"), mean_gaps(report, "mean_gap_2")) == (
        {"x": 10},
        {"y": 20},
    )


def test_every_instance_weighs_the_same(tmp_path):
    report = report_on(tmp_path, runs("x", [110] * 3), runs("x", [130], "b"))
    assert mean_gaps(report) == {"x": 20}
    assert table(report, "convergence_evaluations")["x"].iloc[-1] == pytest.approx(20)
    assert "from 1 to 3" in words(report)


def test_each_budget_has_its_own_comparison(tmp_path):
    groups = [
        runs(f"{algo}{budget}", [cost], algo=algo, max_evaluations=budget)
        for algo, budget, cost in [
            ("x", 400, 120),
            ("y", 400, 130),
            ("x", 800, 110),
            ("y", 800, 105),
        ]
    ]
    report = report_on(tmp_path, *groups)
    assert [answer.headline[0] for answer in report.answers] == ["x", "y"]
    assert mean_gaps(report, "mean_gap_2") == {"y": 5, "x": 10}


def test_a_row_stored_twice_counts_once(tmp_path):
    report = report_on(tmp_path, runs("x", [110, 130]), runs("x", [110]))
    assert mean_gaps(report) == {"x": 20}
    assert "repeats of stored runs: 1 row" in words(report)


def test_a_name_with_other_content_is_another_instance(tmp_path):
    report = report_on(
        tmp_path,
        runs("x", [110], "ab"),
        runs("x", [120], instance_id="weighted", weights="file"),
        runs("x", [130], "b", instance_id="edited"),
    )
    assert table(report, "summary").set_index("instance")["mean"].to_dict() == {
        "a (unit weights)": 110,
        "a (file weights)": 120,
        "b #id-b": 110,
        "b #edited": 130,
    }


def test_without_a_reference_the_gap_is_to_the_folders_best(tmp_path):
    unknown = {"reference": None, "reference_proven": None}
    groups = runs("x", [200], **unknown), runs("y", [250], **unknown)
    report = report_on(tmp_path, *groups, only=["y"])
    assert mean_gaps(report) == {"y": 25}
    assert "best cost found in this folder" in words(report)


@pytest.mark.parametrize("zero", [{"reference": 0}, {"reference": None, "reference_proven": None}])
def test_a_miss_of_a_reference_of_zero_counts(tmp_path, zero):
    x = runs("x", [100]) + runs("x", [0, 60], "z", **zero)
    y = runs("y", [110]) + runs("y", [0, 0], "z", **zero)
    report = report_on(tmp_path, x, y)
    assert list(mean_gaps(report).items()) == [("y", 5), ("x", 15)]
    assert "0 for 1 instance (z)" in words(report)
    assert "median of the other references, 100." in words(report)
    assert table(report, "convergence_evaluations").iloc[-1][["y", "x"]].tolist() == [5, 15]
    assert table(report, "targets_evaluations").iloc[-1][["y", "x"]].tolist() == [50, 75]
    assert table(report, "pairwise").loc[0, ["wins", "losses"]].tolist() == [1, 1]


def test_with_only_references_of_zero_costs_are_compared(tmp_path):
    report = report_on(tmp_path, runs("x", [0, 4], reference=0), runs("y", [6, 8], reference=0))
    assert mean_gaps(report) == {"x": 2, "y": 7}
    assert "2.000 cost units" in words(report)


SWEEP = [
    runs("c1", [101], "ab", algo="acga", starting_gen=200, mutation="swap"),
    runs("c2", [102], "ab", algo="acga", starting_gen=500, mutation="swap"),
    runs("c3", [103], "ab", algo="sga", mutation="swap"),
    runs("c4", [104], "ab", algo="sga_openga", mutation="shift"),
]


@pytest.mark.parametrize(
    ("selection", "labels"),
    [
        ({}, ["acga startingGen=200", "acga startingGen=500", "sga", "sga_openga"]),
        ({"only": ["acga startingGen=2e2", "c3"]}, ["acga", "sga"]),
        ({"only": ["sga*"], "exclude": ["mutation=shift"]}, ["sga"]),
    ],
)
def test_labels_name_what_tells_the_selected_apart(tmp_path, selection, labels):
    assert list(mean_gaps(report_on(tmp_path, *SWEEP, **selection))) == labels


def test_instances_can_be_selected(tmp_path):
    report = report_on(tmp_path, *SWEEP, instances=["[b-z]"])
    assert set(table(report, "summary")["instance"]) == {"b"}


@pytest.mark.parametrize(
    ("selection", "message"),
    [
        ({"only": ["gadp"]}, "No configuration matches 'gadp'. The folder has acga"),
        ({"only": ["start=1"]}, "'start' is not a parameter"),
        ({"exclude": ["*"]}, "leaves no configuration"),
        ({"instances": ["z*"]}, "No instance matches"),
    ],
)
def test_a_selection_of_nothing_is_refused(tmp_path, selection, message):
    with pytest.raises(AcgaError, match=message):
        report_on(tmp_path, *SWEEP, **selection)
