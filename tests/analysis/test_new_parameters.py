"""Parameters that the analysis has never heard of, read from the `parameters` column."""

from itertools import product

import pyarrow as pa
import pytest

from acga.algorithms import configuration, default_parameters
from acga.analysis.document import Plot
from acga.analysis.report import compose
from acga.analysis.results import Selection
from acga.analysis.sections import paper
from acga.errors import AcgaError
from acga.store.schema import MATRICES
from tests.analysis.stores import mean_gaps, report_on, runs, store_of, table


@pytest.fixture(autouse=True)
def made_up_defaults(monkeypatch):
    built_in = {algo: default_parameters(algo) for algo in configuration.ALGORITHMS}
    added = {"acga": {"evaporation": 0.0}, "x": {"bias": 0.5}, "y": {"bias": "low"}}
    for algo in "xy":
        monkeypatch.setitem(configuration.ALGORITHMS, algo, configuration.ALGORITHMS["ils"])
    for module in (configuration, paper):
        monkeypatch.setattr(
            module, "default_parameters", lambda a: built_in.get(a, {}) | added.get(a, {})
        )


def crossed(name="evaporation", levels=(0.0, 0.05)):
    """The second level costs 10 more, and `interval` has no effect."""
    return [
        runs(
            f"c{n}{i}", [100 + 10 * n, 102 + 10 * n], "abc", {name: level}, algo="acga", interval=i
        )
        for (n, level), i in product(enumerate(levels), [5, 20])
    ]


def test_a_swept_parameter_is_in_the_labels_and_the_table(tmp_path):
    rows = table(report_on(tmp_path, *crossed()), "configurations")
    assert rows["label"].tolist() == [
        f"acga interval={interval} evaporation={rate}"
        for interval, rate in product([5, 20], [0, 0.05])
    ]
    assert rows["evaporation"].tolist() == [0, 0.05, 0, 0.05]
    assert rows["max_evaluations"].tolist() == [400] * 4


@pytest.mark.parametrize(
    ("name", "levels"),
    [("evaporation", (0.0, 0.05)), ("label", (True, 1)), ("gap", ("a", 2)), ("objective", "ab")],
)
def test_it_is_a_factor_whatever_its_name_and_type(tmp_path, name, levels):
    report = report_on(tmp_path, *crossed(name, levels))
    squares = table(report, "anova").set_index("source")["sum_of_squares"]
    assert squares[[name, "interval"]].tolist() == pytest.approx([600, 0])
    assert sorted(mean_gaps(report).values()) == [1, 1, 11, 11]
    assert table(report, "configurations")["label"].str.contains(f" {name}=").all()


def test_a_parameter_that_is_set_or_null_is_named_and_analysed(tmp_path):
    report = report_on(tmp_path, *crossed("restart_after", (None, 7)))
    assert mean_gaps(report)["acga interval=5"] == 1
    assert mean_gaps(report)["acga interval=5 restart_after=7"] == 11
    squares = table(report, "anova").set_index("source")["sum_of_squares"]
    assert squares["restart_after"] == pytest.approx(600)


def test_the_interaction_plot_orders_levels_by_value(tmp_path):
    blocks = [b for section in report_on(tmp_path, *crossed()).sections for b in section.blocks]
    (plot,) = (b for b in blocks if isinstance(b, Plot) and b.name == "interactions")
    (axes,) = plot.draw().axes
    assert [tick.get_text() for tick in axes.get_xticklabels()] == ["5", "20"]
    assert [text.get_text() for text in axes.get_legend().get_texts()] == ["0", "0.05"]
    assert [list(line.get_ydata()) for line in axes.lines] == [[1, 1], [11, 11]]


MIXED = [
    runs(f"c{number}", [101 + number], settings={"bias": bias}, algo=algo)
    for number, (algo, bias) in enumerate(
        [("x", 0.25), ("x", 1), ("y", "[high]"), ("y", "1.0"), ("z", True), ("z", False)]
    )
]


@pytest.mark.parametrize(
    ("selection", "expected"),
    [
        ({"only": ["bias=1"]}, ["c1"]),
        ({"only": ["bias=True"]}, ["c4"]),
        ({"only": ["bias=[high]", "x bias=2.5e-1"]}, ["c0", "c2"]),
        ({"only": ["z max_evaluations=400"], "exclude": ["bias=true"]}, ["c5"]),
        ({"only": ["bias=null"]}, ["sga"]),
    ],
)
def test_selectors_respect_each_values_type(tmp_path, selection, expected):
    report = report_on(tmp_path, *MIXED, runs("sga", [110]), **selection)
    assert table(report, "configurations")["config_id"].tolist() == expected


def test_one_name_may_have_several_types(tmp_path):
    assert list(mean_gaps(report_on(tmp_path, *MIXED))) == [
        *("x bias=0.25", "x bias=1", "y bias=[high]", "y bias=1.0", "z bias=true", "z bias=false")
    ]


def test_a_misspelt_key_is_refused_with_the_folders_own(tmp_path):
    with pytest.raises(AcgaError, match=r"'bais' is not a parameter.* bias,"):
        report_on(tmp_path, *MIXED, only=["z bais=1"])


def test_defaults_and_each_algorithms_own_version_stay_out_of_labels(tmp_path):
    report = report_on(
        tmp_path,
        runs("acga", [101], settings={"evaporation": 0.0}, search_version=2),
        runs("x", [102], settings={"bias": 0.5}, search_version=1),
        runs("y", [103], settings={"bias": "low"}, search_version=3),
    )
    assert list(mean_gaps(report)) == ["acga", "x", "y"]


@pytest.mark.parametrize("later_rows", ["", "b"])
def test_rows_from_before_a_parameter_existed_have_its_default(tmp_path, later_rows):
    report = report_on(
        tmp_path,
        runs("old", [101], "a", algo="acga"),
        runs("old", [101], later_rows, {"evaporation": 0.0}, algo="acga"),
        runs("new", [102], "ab", {"evaporation": 0.05}, algo="acga"),
        only=["evaporation=0", "new"],
    )
    assert mean_gaps(report) == {"acga evaporation=0": 1, "acga evaporation=0.05": 2}


def test_the_papers_settings_have_every_parameter_at_its_default(tmp_path):
    common = {"algo": "acga", "max_evaluations": 100_000, "reference": 5286}
    report = report_on(
        tmp_path,
        runs("old", [5290], ["sks222a"], **common),
        runs("new", [5286], ["sks222a"], {"evaporation": 0.05}, **common),
    )
    marks = table(report, "paper").set_index("configuration")["paper_settings"].to_dict()
    assert marks == {"acga evaporation=0": True, "acga evaporation=0.05": False}


@pytest.mark.parametrize("mining", ["position", "successor"])
def test_a_matrix_says_so_if_injection_counts_something_else(tmp_path, mining):
    store = store_of(tmp_path, runs("x", [101], "a", {"mining": mining}, algo="acga"))
    run = {"config_id": "x", "instance": "a", "instance_id": "id-a", "seed": 0, "replication": 0}
    cell = {"generation": 0, "job": 0, "position": 1, "probability": 1}
    store.add_matrices(pa.Table.from_pylist([run | cell], MATRICES))
    sections = compose(store, Selection()).sections
    [plot] = next(one.blocks for one in sections if one.title == "Probability matrices")
    assert ("which job follows which" in plot.caption) == (mining == "successor")
