"""One command that compares acga, pymoo's GA and an annealing that has a helper module."""

import shutil

from acga.cli import main
from tests.support import ROOT, stored

EXAMPLES = ROOT / "docs" / "examples"
COMPARISON = [
    *("-m", "algo=acga,pymoo_ga.py,anneal.py", "+temperature=1,10,100"),
    *("instances.only=[et20_22,et20_55]", "evaluations=500", "replications=2"),
]


def write_algorithms(folder):
    """The examples, with the annealing's logarithm taken from a module beside it."""
    shutil.copy(EXAMPLES / "pymoo_ga.py", folder)
    anneal = (EXAMPLES / "anneal.py").read_text()
    assert "import math\n" in anneal
    (folder / "anneal.py").write_text(anneal.replace("import math\n", "import own_math as math\n"))
    (folder / "own_math.py").write_text("import math\n\ndef log(x):\n    return math.log(x)\n")


def assert_compared(output):
    rows = stored(output).to_pandas()
    runs = rows.algo.str.partition("@")[0].value_counts().to_dict()
    assert runs == {"acga": 4, "pymoo_ga.py": 4, "anneal.py": 12}
    assert set(rows.evaluations) == {500}
    assert rows.groupby("config_id").objective.sum().nunique() == 5

    assert main(["report", str(output), "--no-tracking"]) == 0
    report = (output / "report" / "index.html").read_text()
    for temperature in 1, 10, 100:
        assert f" temperature={temperature}<" in report
