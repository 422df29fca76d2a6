"""Made-up stores whose right answers are known."""

import pyarrow as pa

from acga.analysis.document import Plot, ReportTable
from acga.analysis.report import compose
from acga.analysis.results import Selection
from acga.store import Store
from acga.store.schema import PARAMETERS, REPLICATIONS, parameters_json
from tests.store.sample import results

TWELVE = [f"i{number:02}" for number in range(12)]


def runs(config, costs, instances=("a",), settings=(), **columns):
    """A run for each cost on each instance, which starts 100 higher. The reference is 100.

    `settings` holds the parameters that have no column of their own.
    """
    columns = {"algo": config, "max_evaluations": 400, "n_jobs": 2, "weights": "unit"} | columns
    given = {
        name.removeprefix("max_"): columns[name] for name in PARAMETERS.names if name in columns
    }
    columns["parameters"] = parameters_json(given | dict(settings))
    return [
        results(config, instance, [number], trace=((100, cost + 100), (400, cost)), **columns)
        for instance in instances
        for number, cost in enumerate(costs)
    ]


def imported(name, costs, instances=("a",)):
    """Rows as `acga import` stores them, whose seeds happen to be those of `runs`."""
    algo, unknown = f"{name} (imported)", dict.fromkeys(["evaluations", "seconds", "sequence"])
    made = runs(f"i-{name}", costs, instances, algo=algo, max_evaluations=None, **unknown)
    text = pa.array([parameters_json({"algo": algo, "imported": True})])
    at = REPLICATIONS.get_field_index("parameters")
    return [(rows.set_column(at, REPLICATIONS.field(at), text), trace[:0]) for rows, trace in made]


def store_of(folder, *groups):
    store = Store(folder)
    rows, traces = zip(*(run for group in groups for run in group), strict=True)
    store.appender().append(pa.concat_tables(rows), pa.concat_tables(traces))
    return store


def report_on(folder, *groups, **selection):
    return compose(store_of(folder, *groups), Selection(**selection))


def block(document, name):
    """The `ReportTable` of this name, if there is one."""
    blocks = (block for section in document.sections for block in section.blocks)
    return next((b for b in blocks if isinstance(b, ReportTable) and b.name == name), None)


def table(document, name):
    found = block(document, name)
    return found and found.rows


def draw_all(document):
    blocks = (block for section in document.sections for block in section.blocks)
    return {block.name: block.draw() for block in blocks if isinstance(block, Plot)}


def mean_gaps(document, name="mean_gap"):
    return table(document, name).set_index("configuration")["mean_gap"].to_dict()


def words(document):
    parts = [[one.headline, *one.details, *one.notes] for one in document.answers]
    return " ".join(line for part in [*parts, document.notes] for line in part)


def plot(document, name):
    blocks = (block for section in document.sections for block in section.blocks)
    return next(b for b in blocks if isinstance(b, Plot) and b.name == name).draw()
