"""Many mean curves from one pass over the traces."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pytest

from acga.store.curves import mean_curves
from tests.store.sample import results


def test_interleaved_and_shared_rows_give_each_curve_its_exact_means():
    random, made = np.random.default_rng(0), {}
    for replication in range(6):
        for config, reference in ("c1", 100.0), ("c2", None), ("unwanted", 100.0):
            grid = np.cumsum(random.integers(1, 300, 40)).tolist()
            trace = list(zip(grid, np.sort(random.uniform(100, 900, 40))[::-1], strict=True))
            stored = results(config, replications=[replication], trace=trace, reference=reference)
            made[config, replication] = trace, *stored
    _, rows, points = zip(*made.values(), strict=True)
    rows, batches = pa.concat_tables(rows), pa.concat_tables(points).combine_chunks().to_batches(97)
    asked = [("c1", 6), ("c2", 6), ("c1", 2), ("c1", 6), ("absent", 6)]
    tables = [
        rows.filter((pc.field("config_id") == config) & (pc.field("replication") < count))
        for config, count in asked
    ]
    *curves, absent = mean_curves(tables, batches)
    assert absent is None
    for (config, count), curve in zip(asked, curves, strict=False):
        traces = [made[config, replication][0] for replication in range(count)]
        means = [
            np.mean([min(best for at, best in trace if at <= x) for trace in traces])
            for x in curve.evaluations
        ]
        assert curve.values + 100 * (config == "c1") == pytest.approx(means)
        assert curve.evaluations[-1] == max(trace[-1][0] for trace in traces)
        assert (curve.runs, len(means) > 8) == (count, True)
