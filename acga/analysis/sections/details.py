"""Every selected run, by instance (the paper's Tables 7 and 8), and what the labels stand for."""

import pandas as pd

from acga.analysis.document import Column, Section, Table
from acga.analysis.labels import settings_table
from acga.analysis.results import Results
from acga.analysis.wording import as_typed, cost
from acga.text import camel_case, visible

STATISTICS = ("min", "mean", "max", "median", "sd")


def cost_summary(results: Results) -> pd.DataFrame:
    """A row for each instance and configuration, in their order, with both ids."""
    costs = results.runs.groupby(["instance_id", "config_id"])["objective"]
    table = costs.agg(min="min", mean="mean", max="max", median="median", sd="std")
    order = pd.MultiIndex.from_product([results.instances.index, results.configurations.index])
    table = table.reindex(order).dropna(how="all").reset_index()
    return table.assign(
        instance=table["instance_id"].map(results.instances["label"]),
        algo=table["config_id"].map(results.configurations["algo"].map(visible)),
    )


def details_section(results: Results, configurations: pd.DataFrame) -> Section:
    columns = {name: Column(name.capitalize(), cost) for name in STATISTICS}
    summary = Table(
        "summary",
        "Cost by instance",
        "Over all selected runs, shared or not. SD is the sample standard deviation.",
        cost_summary(results)[["instance", "algo", "config_id", *STATISTICS]],
        columns | {"sd": Column("SD", cost), "config_id": Column("Configuration id")},
    )
    return Section("Details", [summary, _configurations(configurations), _instances(results)])


def _configurations(configurations: pd.DataFrame) -> Table:
    settings = settings_table(configurations).dropna(axis=1, how="all")
    rows = settings.map(lambda value: as_typed(value) if isinstance(value, str | bool) else value)
    # The budget has its stored column's name. A parameter must not hide a column of the table.
    names = {name: f"parameter_{name}" for name in ("config_id", "label", "max_evaluations")}
    names["evaluations"] = "max_evaluations"
    columns = {names.get(name, name): Column(camel_case(name)) for name in rows}
    columns["config_id"] = Column("Configuration id")
    rows = configurations[["label"]].join(rows.infer_objects().rename(columns=names)).reset_index()
    caption = "A label names only what sets a configuration apart. An empty cell has no effect."
    return Table("configurations", "Configurations", caption, rows, columns)


def _instances(results: Results) -> Table:
    instances = results.instances
    kinds = instances["reference_proven"].eq(True).map({True: "proven", False: "best known"})
    rows = instances.assign(
        instance=instances["label"], source=kinds.where(instances["has_reference"], "best found")
    ).reset_index()[["instance", "instance_id", "n_jobs", "weights", "reference", "source"]]
    columns = {"n_jobs": Column("Jobs"), "reference": Column("Reference", cost)}
    caption = "The cost that each gap is measured from."
    return Table("instances", "Instances", caption, rows, columns, folded=True)
