import sqlite3
from contextlib import closing

from tests.own_code import COMPARISON, assert_compared, write_algorithms
from tests.support import run_sweep


def test_other_peoples_algorithms_are_compared_through_ray(tmp_path):
    write_algorithms(tmp_path)

    done = run_sweep(*COMPARISON, "cluster.workers=1", cwd=tmp_path)

    assert "Starting Ray" in done.stderr
    assert "temperature=100" in done.stdout
    assert_compared(tmp_path / "results")
    with closing(sqlite3.connect(tmp_path / "results" / "mlflow.db")) as database:
        logged = database.execute("SELECT value FROM params WHERE key = 'temperature'").fetchall()
        assert sorted(logged) == [("1",), ("10",), ("100",)]
        assert database.execute("SELECT COUNT(*) FROM runs").fetchone() == (5,)
