import random
import shutil
import subprocess
import sys
from pathlib import Path

import pyarrow as pa
import pytest

from acga.analysis import as_frame, load
from acga.errors import AcgaError
from acga.store import Store
from acga.store.schema import REPLICATIONS
from tests.analysis.stores import runs, store_of

RELEASED = Path(__file__).parents[1] / "released" / "bdcfaeb"


def test_every_parameter_has_a_column_and_older_rows_get_its_default(tmp_path):
    own = {"cooling_rate": 0.9, "instances.size": 20, "population_size": 7}
    store_of(
        tmp_path, runs("acga", [100, 101], population_size=50), runs("own", [102], settings=own)
    )
    rows = load(tmp_path)
    assert list(rows)[: len(REPLICATIONS)] == REPLICATIONS.names
    assert rows["objective"].tolist() == [100, 101, 102]
    assert rows["population_size"].tolist() == [50, 50, 7]
    assert rows["evaporation"].notna().tolist() == [True, True, False]
    assert rows.loc[2, ["cooling_rate", "size", "imported"]].tolist() == [0.9, 20, False]


def test_a_parameter_neither_hides_a_column_nor_vanishes(tmp_path):
    own = {"objective": "a", "imported": True, "instances.n_jobs": 9, "k": 1, "instances.k": 2}
    (row,) = load(store_of(tmp_path, runs("own", [102], settings=own)).folder).to_dict("records")
    expected = {
        "objective": 102,
        "parameters.objective": "a",
        "n_jobs": 2,
        "instances.n_jobs": 9,
        "imported": False,
        "parameters.imported": True,
        "k": 1,
        "instances.k": 2,
    }
    assert {name: row[name] for name in expected} == expected


def test_whole_numbers_keep_their_digits_beside_empty_cells(tmp_path):
    rng = random.Random(0)
    asked = {f"p{bits}": rng.choice([-1, 1]) * (2**bits + 1) for bits in range(50, 70)}
    asked |= {"interval": 2**60 + 1, "mixed": 2**60 + 1}
    store = store_of(
        tmp_path,
        runs("a", [100], settings=asked),
        runs("b", [101], settings={"mixed": 0.5}),
        runs("c", [102], interval=3),
    )
    rows = load(tmp_path)
    assert {name: int(rows[name][0]) for name in asked} == asked
    assert rows[list(asked)].isna().sum().tolist() == [2] * 20 + [1, 1]
    assert (rows["p50"].dtype, rows["p60"].dtype, rows["mixed"][1]) == (float, "Int64", 0.5)

    stored, seeds = store.replications(), pa.array([2**62 + 1, None, 1])
    stored = stored.set_column(stored.column_names.index("sweep_seed"), "sweep_seed", seeds)
    assert int(as_frame(stored)["sweep_seed"][0]) == 2**62 + 1


def test_a_folder_without_rows_is_refused_but_an_empty_table_has_its_columns(tmp_path):
    with pytest.raises(AcgaError, match="holds no results"):
        load(tmp_path)
    assert list(as_frame(REPLICATIONS.empty_table())) == [*REPLICATIONS.names, "imported"]


def test_a_version_1_folder_loads_unchanged_and_without_matplotlib(tmp_path):
    folder = shutil.copytree(next(RELEASED.rglob("replications")).parent, tmp_path / "old")

    def files():
        return {path: path.stat().st_mtime_ns for path in folder.rglob("*")}

    before = files()
    program = (
        "import sys; from acga.analysis import load; rows = load(sys.argv[1]);"
        "print(len(rows), 'evaporation' in rows, 'matplotlib' in sys.modules)"
    )
    printed = subprocess.check_output([sys.executable, "-c", program, folder], text=True)
    assert printed.split() == [str(len(Store(folder).replications())), "True", "False"]
    assert files() == before
