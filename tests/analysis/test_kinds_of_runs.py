"""Reports on infeasible, stopped and imported runs, on instance parameters, and on two folders."""

from dataclasses import replace
from math import inf

import numpy as np
import pytest

from acga.analysis.export import as_html
from acga.analysis.report import compose
from acga.analysis.results import Selection
from acga.cli import main
from tests.analysis.stores import (
    TWELVE,
    draw_all,
    imported,
    mean_gaps,
    report_on,
    runs,
    store_of,
    table,
    words,
)
from tests.store.sample import job

pytestmark = pytest.mark.filterwarnings("error")
NO_REFERENCE = {"reference": None, "reference_proven": None}


def shown(report):
    """The page's text, once every figure has been drawn."""
    return as_html(report, dict.fromkeys(draw_all(report), b""))


@pytest.mark.parametrize("reference", [{}, NO_REFERENCE, {"reference": 0}])
def test_infeasible_runs_rank_last_in_every_test(tmp_path, reference):
    report = report_on(
        tmp_path,
        runs("never", [inf] * 3, TWELVE, seconds=0.1, **reference),
        runs("risky", [100, 100, inf], TWELVE, **reference),
        runs("safe", [900, 901, 902], TWELVE, **reference),
    )
    order = ["safe", "risky", "never"]
    ranking = table(report, "mean_gap")
    assert ranking["configuration"].tolist() == order
    assert ranking["infeasible_runs"].tolist() == [0, 12, 36]
    assert ranking["mean_gap"].tolist()[1:] == [inf, inf]
    assert table(report, "friedman").values.tolist() == [[n, r] for r, n in enumerate(order, 1)]
    assert table(report, "kruskal_wallis")["runs"].tolist() == [36] * 3
    pairs = table(report, "pairwise")
    assert pairs["wins"].tolist() == [12] * 3
    assert not np.isfinite(pairs["mean_difference"]).any()
    assert table(report, "anova_rank").iloc[-1]["df"] == 107
    assert table(report, "duncan") is None
    assert "safe is best" in words(report)
    assert "12 of 36 for risky" in words(report)
    assert "never" not in table(report, "convergence_evaluations").dropna(axis=1, how="all")
    assert table(report, "targets_evaluations")["never"].eq(0).all()
    assert "times as long" not in words(report)
    figures = draw_all(report)
    legend = figures["convergence_evaluations"].axes[0].get_legend()
    assert legend.get_texts()[-1].get_text() == "never (no curve)"
    assert "nan" not in as_html(report, dict.fromkeys(figures, b"")).lower()


@pytest.mark.parametrize(
    ("costs", "headline"),
    [([inf, inf], "No run found a feasible"), ([105, inf], "y ranks first, with a feasible")],
)
def test_every_configuration_may_be_infeasible(tmp_path, costs, headline):
    groups = runs("x", [inf, inf], **NO_REFERENCE), runs("y", costs, **NO_REFERENCE)
    report = report_on(tmp_path, *groups)
    assert headline in report.answers[0].headline
    assert "nan" not in shown(report).lower()


def test_an_instance_with_a_reference_of_0_keeps_its_infeasible_runs(tmp_path):
    zero = {"instances": "z", "reference": 0}
    groups = runs("x", [100]), runs("y", [110]), runs("x", [inf], **zero), runs("y", [5], **zero)
    assert mean_gaps(report_on(tmp_path, *groups)) == {"y": 7.5, "x": inf}


def stopped(config, costs, needed):
    target = {"stop_at": "reference", "instances.stop_at": 100}
    return runs(config, costs, TWELVE, target, evaluations_to_best=needed, seconds_to_best=0.25)


def test_runs_that_stop_at_a_target_are_compared_by_how_soon_they_reach_it(tmp_path):
    report = report_on(
        tmp_path,
        stopped("a_slow", [100, 100], 300),
        stopped("fast", [100, 100], 200),
        stopped("lucky", [100, 130], 100),
    )
    (answer,) = report.answers
    assert answer.scope == "400 examined solutions, stopping at the reference"
    assert answer.headline == "fast reaches the target with the fewest examined solutions."
    assert "wins on 12 of 12 instances" in words(report)
    assert table(report, "time_to_target").values.tolist() == [
        ["fast", 100, 200, 0.25, 200, 0.25, 24],
        ["a_slow", 100, 300, 0.25, 300, 0.25, 24],
        ["lucky", 50, 100, 0.25, 500, 0.75, 24],
    ]


def test_a_swept_target_is_labelled_and_one_out_of_reach_is_said_to_be(tmp_path):
    groups = [runs(f"c{n}", [120], settings={"stop_at": n}, algo="x") for n in (100, 110)]
    report = report_on(tmp_path, *groups)
    assert list(mean_gaps(report)) == ["x stopAt=100", "x stopAt=110"]
    assert report.answers[0].headline == "No run reaches the target."


def sized(config, replications):
    """Three instances for each size, which adds its value to the cost."""
    return [
        run
        for size in (5, 20)
        for name, offset in zip("abc", (0, 3, 7 + (config == "y")), strict=True)
        for run in runs(
            config,
            [100 + size + offset + n % 2 for n in range(replications)],
            [name],
            {"instances.size": size},
            instance_id=f"{name}{size}",
        )
    ]


def test_an_instance_parameter_is_named_and_replications_add_no_evidence_on_it(tmp_path):
    few, many = (report_on(tmp_path / str(n), sized("x", n), sized("y", n)) for n in (2, 8))
    assert table(few, "instances")["instance"].tolist()[2:4] == ["c size=5", "a size=20"]
    assert table(few, "configurations")["label"].tolist() == ["x", "y"]
    effect = table(few, "instance_parameters").query("configuration == 'x'")
    assert effect["parameters"].tolist() == ["size=5", "size=20"]
    assert effect["mean_cost"].diff().iloc[1] == pytest.approx(15)
    anova = table(few, "anova_instances").set_index("source")
    assert anova["df"].tolist() == [1, 4, 1, 1, 4]
    assert anova.at["size", "p"] < 0.05
    assert table(many, "anova_instances")["p"][:1].tolist() == pytest.approx([anova["p"].iloc[0]])
    assert "split-plot" in shown(few)


def test_infeasible_runs_are_shown_by_instance_parameter(tmp_path):
    failed = runs("x", [inf], "d", {"instances.size": 20})
    report = report_on(tmp_path, sized("x", 2), failed)
    assert table(report, "instance_parameters")["percent_infeasible"].tolist() == [0, 25]
    assert table(report, "anova_instances_rank")["df"].tolist() == [1, 5]
    assert "nan" not in shown(report).lower()


def test_a_users_parameter_is_a_factor_beside_other_algorithms(tmp_path):
    own = [
        runs(f"c{t}", [100 + t, 101 + t], settings={"start_heat": t}, algo="anneal")
        for t in (1, 10)
    ]
    report = report_on(tmp_path, *own, runs("acga", [100, 101]))
    assert list(mean_gaps(report)) == ["acga", "anneal start_heat=1", "anneal start_heat=10"]
    assert table(report, "anova_algo1")["source"][0] == "start_heat"


def test_a_value_with_rounding_noise_is_selected_and_shown_as_typed(tmp_path):
    groups = [runs(f"c{r}", [101], algo="acga", mutation_rate=r) for r in (0.1 + 0.2, 0.4, 0.3001)]
    report = report_on(tmp_path, *groups, only=["mutationRate=0.3", "mutationRate=0.4"])
    assert list(mean_gaps(report)) == ["acga mutationRate=0.3", "acga mutationRate=0.4"]


def test_imported_runs_are_never_paired_by_seed_but_computed_ones_still_are(tmp_path):
    report = report_on(
        tmp_path,
        runs("acga", range(110, 120)),
        runs("sga", range(120, 130)),
        imported("acga", range(100, 110)),
    )
    assert list(mean_gaps(report)) == ["acga (imported)", "acga", "sga"]
    assert table(report, "pairwise")[["unit", "wins", "significant"]].values.tolist() == [
        *[["instance", 1, False]] * 2,
        ["run", 10, True],
    ]
    assert list(table(report, "convergence_evaluations")) == ["evaluations", "acga", "sga"]
    assert "nan" not in shown(report).lower()


def test_the_single_run_of_exact_takes_no_seed_from_the_other_comparisons(tmp_path):
    report = report_on(
        tmp_path, runs("exact", [100]), runs("acga", range(110, 120)), runs("sga", range(120, 130))
    )
    assert table(report, "pairwise")[["unit", "wins", "significant"]].values.tolist() == [
        *[["instance", 1, False]] * 2,
        ["run", 10, True],
    ]
    assert "unfinished" not in words(report)
    assert "nan" not in shown(report).lower()


def test_a_curve_that_reaches_the_optimum_wastes_no_room_below_it(tmp_path):
    report = report_on(tmp_path, runs("memetic", [100]), runs("sga", [101]))
    (axes,) = draw_all(report)["convergence_evaluations"].axes
    assert axes.get_yscale() == "symlog"
    assert -1 < axes.get_ylim()[0] < 0


def test_imported_runs_join_every_budget_and_take_no_instance_from_the_others(tmp_path):
    computed = [
        runs(f"{algo}{budget}", [110], "ab", algo=algo, max_evaluations=budget)
        for algo in "xy"
        for budget in (400, 800)
    ]
    others = imported("all", [105], "ab"), imported("some", [101], "a"), imported("z", [101], "z")
    report = report_on(tmp_path, *computed, *others)
    some = ", on the instances of some (imported)"
    assert [answer.scope for answer in report.answers] == [
        *(f"{budget} examined solutions{part}" for budget in (400, 800) for part in ("", some)),
        "imported results",
    ]
    assert table(report, "mean_gap_1")["runs"].tolist() == [2, 2, 2]
    assert list(mean_gaps(report, "mean_gap_4")) == ["some (imported)", "all (imported)", "x", "y"]


@pytest.mark.parametrize("selector", ["tabu search", "tabu search (imported)", "imported=true"])
def test_imported_runs_can_be_selected_alone(tmp_path, selector):
    report = report_on(tmp_path, runs("x", [110]), imported("tabu search", [101]), only=[selector])
    assert mean_gaps(report) == {"tabu search (imported)": 1}


def test_two_folders_count_a_shared_run_once_and_use_the_lowest_reference(tmp_path):
    first = store_of(tmp_path / "a", runs("x", [120]))
    second = store_of(tmp_path / "b", runs("x", [90], reference=80), runs("y", [88], reference=80))
    second.save_record(replace(job("y"), packages={"scipy": "1.0"}))
    second.save_record(replace(job("y"), packages={"scipy": "1.1"}))
    report = compose(first, Selection(), [second, first])
    assert (report.title, mean_gaps(report)) == ("Report on a and b", {"y": 10, "x": 50})
    assert table(report, "convergence_evaluations")["x"].iloc[-1] == 50
    for note in ("stored runs: 1 row", "cost differs in 1", "differ for a (80 or 100)"):
        assert note in words(report)
    assert table(report, "packages").values.tolist() == [["scipy", "1.0, 1.1"]]


def test_a_report_elsewhere_changes_no_folder(tmp_path, capsys):
    folders = [store_of(tmp_path / name, runs(name, [110])[:1]).folder for name in "ab"]
    before = sorted(tmp_path.glob("[ab]/**/*"))
    assert main(["report", *map(str, folders), "--output", str(tmp_path / "new" / "both")]) == 0
    assert "a and b tie" in (tmp_path / "new" / "both" / "index.html").read_text()
    assert sorted(tmp_path.glob("[ab]/**/*")) == before
    assert main(["report", str(folders[0]), str(tmp_path / "typo")]) == 1
    assert "typo holds no results" in capsys.readouterr().err
