"""Notebooks, run in a real kernel."""

import nbformat
import pytest
from nbclient import NotebookClient

from tests.support import ROOT

EXAMPLE = ROOT / "docs/examples/own_cost.ipynb"

SWEEP = """
rows = acga.sweep(
    algo=annealing, instances=week, cost=cost, evaluations=50, replications=2,
    cluster="{}", cluster_workers=1, tracking=False, output="edited",
)
print("costs", *rows.objective)
"""
EDITS = [
    "def weight(): return 3",
    "@uncompiled\ndef cost(data, sequence): return weight()",
    SWEEP.format("inline"),
    "def weight(): return 1000",
    SWEEP.format("local"),
    SWEEP.format("inline"),
    "@uncompiled\ndef cost(data, sequence):\n    print('called')\n    return -weight()",
    SWEEP.format("inline"),
]


@pytest.fixture(scope="module")
def cells(tmp_path_factory):
    """The example's cells and then `EDITS`, with their outputs."""
    folder = tmp_path_factory.mktemp("notebook")
    notebook = nbformat.read(EXAMPLE, as_version=4)
    notebook.cells += map(nbformat.v4.new_code_cell, EDITS)
    with pytest.MonkeyPatch.context() as patch:
        for name in "IPYTHONDIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR":
            patch.setenv(name, str(folder))
        NotebookClient(notebook, timeout=300, resources={"metadata": {"path": folder}}).execute()
    return notebook.cells


def printed(cell):
    return "".join(output.get("text", "") for output in cell.outputs)


def shown(cell, kind):
    return [one.data[kind] for one in cell.outputs if one.output_type == "display_data"]


def test_the_example_is_stored_without_outputs():
    assert not any(cell.get("outputs") for cell in nbformat.read(EXAMPLE, as_version=4).cells)


def test_the_example_shows_one_progress_bar_and_ends_with_a_plot(cells):
    *_, sweep, _, plot = cells[: -len(EDITS)]
    [bar] = shown(sweep, "text/html")
    assert bar.startswith('<progress value="1.000"></progress> 40/40 runs in')
    assert not [output for output in sweep.outputs if output.get("name") == "stderr"]
    assert len(shown(plot, "image/png")) == 1


def test_an_edited_function_gives_new_results_on_ray_too(cells):
    first, on_ray, repeated, last = (cell for cell in cells if "output=" in cell.source)
    assert "costs 3.0 3.0" in printed(first)
    assert "costs 1000.0 1000.0" in printed(on_ray)
    assert shown(on_ray, "text/plain")[0].startswith("2/2 runs in")
    assert "Computed 0 runs and reused 2." in printed(repeated)
    assert "costs -1000.0 -1000.0" in printed(last)
    assert printed(last).count("called") >= 100
