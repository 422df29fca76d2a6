from itertools import product

import pandas as pd
import pytest

from acga.algorithms import default_parameters
from acga.analysis.figures import styles_of
from acga.analysis.sections.matrices import matrix_figure
from tests.analysis.stores import block, report_on, runs, table


def test_the_summary_has_the_papers_statistics(tmp_path):
    (row,) = table(report_on(tmp_path, runs("x", [101, 102, 106])), "summary").to_dict("records")
    assert list(row)[:8] == ["instance", "algo", "config_id", "min", "mean", "max", "median", "sd"]
    assert list(row.values())[:8] == ["a", "x", "x", 101, 103, 106, 102, pytest.approx(7**0.5)]


def test_the_summary_names_configurations_by_label_and_budget(tmp_path):
    groups = [
        runs(f"c{rate}{n}", [101], algo="acga", mutation_rate=rate, max_evaluations=n)
        for n, rate in product([400, 800], [0.1, 0.2])
    ]
    summary = block(report_on(tmp_path, *groups), "summary")
    assert summary.headings[:4] == ["Instance", "Configuration", "Budget", "Min"]
    assert summary.cells[-1][:3] == ["a", "acga mutationRate=0.2", "800 examined solutions"]
    assert summary.rows["configuration"].iloc[-1] == "acga mutationRate=0.2"


def test_the_ranking_shows_cpu_time_and_says_where_it_is_missing(tmp_path):
    report = report_on(tmp_path, runs("new", [101], cpu_seconds=0.25), runs("old", [102]))
    ranking = block(report, "mean_gap")
    assert [row[ranking.headings.index("CPU time a run (s)")] for row in ranking.cells] == [
        "0.2500",
        "0.5000",
    ]
    assert "Runs of old have no CPU time" in ranking.caption
    assert ranking.rows["mean_seconds"].tolist() == [0.5, 0.5]


@pytest.mark.parametrize(("others", "name"), [([], "anova"), (["sga"], "anova_algo1")])
def test_the_anova_crosses_the_swept_parameters(tmp_path, others, name):
    groups = [
        runs(f"c{a}{b}", [100 + a, 102 + a], "abc", algo="acga", starting_gen=a, interval=b)
        for a, b in product([2, 12], [1, 5])
    ]
    report = report_on(tmp_path, *groups, *(runs(algo, [101, 102], "abc") for algo in others))
    anova = table(report, name).set_index("source")
    assert anova["df"][["instance", "startingGen", "Error", "Total"]].tolist() == [2, 1, 12, 23]
    assert anova["sum_of_squares"][["startingGen", "interval"]].tolist() == pytest.approx([600, 0])


def test_curves_hold_the_best_so_far(tmp_path):
    report = report_on(tmp_path, runs("x", [100, 101, 105, 110], evaluations_to_best=290))
    curve = table(report, "convergence_evaluations").set_index("evaluations")["x"]
    assert (curve.index[0], curve.index[-1]) == (100, 400)
    assert curve[[100, 240, 300, 400]].tolist() == [104, 104, 4, 4]
    shares = table(report, "targets_evaluations").set_index(["target_gap", "evaluations"])["x"]
    assert [shares[0, 240], shares[0, 300], shares[1, 300]] == [0, 25, 50]


def test_the_paper_stands_beside_its_own_instances_only(tmp_path):
    acga = {**default_parameters("acga"), "max_evaluations": 100_000}
    report = report_on(
        tmp_path,
        runs("acga", [5286, 5296], ["sks222a"], reference=5286, **acga),
        runs("acga", [9000], ["sks225a"], reference=3958, weights="file", **acga),
        runs("acga", [9000], ["sks228a"], reference=8000, **acga),
    )
    (row,) = table(report, "paper_by_instance").to_dict("records")
    assert (row["optimum"], row["mean"], row["paper_mean"]) == (5286, 5291, 5289)
    (overall,) = table(report, "paper").to_dict("records")
    assert overall["paper_settings"]
    assert overall["paper_mean_gap"] == pytest.approx(300 / 5286)


def test_a_heat_map_sorts_jobs_by_their_final_position():
    entries = pd.DataFrame({"generation": 9, "job": [0, 1, 2], "position": [2, 0, 1]})
    axes = matrix_figure(entries.assign(probability=1.0), 3, "").axes[0]
    assert axes.images[0].get_array().tolist() == [[1, 0, 0], [0, 1, 0], [0, 0, 1]]
    assert [label.get_text() for label in axes.get_yticklabels()] == ["2", "3", "1"]


def test_forty_configurations_differ_in_colour_or_dashes():
    styles = styles_of(map(str, range(40))).values()
    assert len({(style["color"], style["linestyle"]) for style in styles}) == 40
