from datetime import datetime
from itertools import permutations

import numpy as np

import acga


def test_a_small_shop_is_solved_exactly():
    shop = acga.FlowShop(np.random.default_rng(0).integers(1, 99, (6, 4)))
    result = acga.solve(shop)
    assert result.status == "optimal"
    assert result.objective == min(map(shop.objective, permutations(range(6))))


def test_a_large_one_is_proven_only_if_it_meets_the_lower_bound():
    times = np.random.default_rng(0).integers(1, 99, (50, 20))
    assert acga.solve(acga.FlowShop(times), time_limit=0.02).status == "feasible"
    assert acga.solve(acga.FlowShop(times[:, :1]), time_limit=0.02).status == "optimal"


def test_the_schedule_and_its_chart():
    shop = acga.FlowShop([[0.2, 0.1], [0.1, 0.7]], job_names="AB", machine_names=["$x", "Weld"])
    result = acga.solve(shop)
    assert result.to_frame().to_dict("list") == {
        "position": [1, 2],
        "job": ["B", "A"],
        "start $x": [0, 0.1],
        "finish $x": [0.1, 0.3],
        "start Weld": [0.1, 0.8],
        "finish Weld": [0.8, 0.9],
    }
    figure = result.plot()
    assert figure.get_suptitle().endswith(": makespan 0.9 (optimal)")
    (axes,) = figure.axes
    spans = [tuple(bar.get_extents().intervalx) for bar in axes.collections[0].get_paths()]
    assert spans == [(0, 0.1), (0.1, 0.3), (0.1, 0.8), (0.8, 0.9)]
    assert [text.get_text() for text in axes.texts] == ["B", "A", "B", "A"]
    assert [text.get_text() for text in axes.get_yticklabels()] == ["$x", "Weld"]


def test_a_start_puts_it_on_the_calendar(tmp_path):
    (tmp_path / "shop.csv").write_text("Job,M1 (h),M2 (h)\nA,2,1\nB,1,3\n")
    result = acga.solve(acga.read(tmp_path / "shop.csv", start="2027-04-05T06:00"))
    assert result.to_frame()["finish M2 (h)"].max() == datetime(2027, 4, 5, 11)
