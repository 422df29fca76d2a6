"""Every selected run, by instance (the paper's Tables 7 and 8), and what the labels stand for."""

from dataclasses import replace

import numpy as np
import pandas as pd

from acga.algorithms import key_of
from acga.analysis.document import Column, ReportTable, Section
from acga.analysis.labels import instance_parameters, settings_table
from acga.analysis.results import Results
from acga.analysis.wording import cost
from acga.store.labels import as_typed
from acga.store.schema import INSTANCE_PREFIX
from acga.text import visible

STATISTICS = ("min", "mean", "max", "median", "sd")


def cost_summary(results: Results) -> pd.DataFrame:
    """A row for each instance and configuration, in their order, with both ids."""
    costs = results.runs.groupby(["instance_id", "config_id"])["objective"]
    table = costs.agg(min="min", mean="mean", max="max", median="median", sd="std")
    table["infeasible_runs"] = np.isinf(costs.obj).groupby(costs.ngroup()).sum().to_numpy()
    order = pd.MultiIndex.from_product([results.instances.index, results.configurations.index])
    table = table.reindex(order).dropna(how="all").reset_index()
    return table.assign(
        instance=table["instance_id"].map(results.instances["label"]),
        algo=table["config_id"].map(results.configurations["algo"].map(visible)),
    )


def details_section(results: Results, configurations: pd.DataFrame) -> Section:
    tables = [_summary(results, configurations), _configurations(configurations)]
    tables.append(_instances(results))
    if results.packages:
        caption = "The installed packages that your code imports, as its sweeps found them."
        packages = pd.DataFrame(results.packages.items(), columns=["package", "version"])
        tables.append(
            ReportTable("packages", "Packages", caption, packages.map(visible), folded=True)
        )
    return Section("Details", tables, folded=True)


def featured(table: ReportTable, is_featured: pd.Series) -> ReportTable:
    """The table with only the rows of the configurations that the page features."""
    if is_featured.all():
        return table
    caption = f"{table.caption} The page has only the best configurations."
    return replace(table, caption=caption, excerpt=table.shown[is_featured.to_numpy()])


def _summary(results: Results, configurations: pd.DataFrame) -> ReportTable:
    own = configurations[["label", "budget", "featured"]].rename(columns={"label": "configuration"})
    rows = cost_summary(results).join(own, on="config_id")
    numbers = [*STATISTICS, *(["infeasible_runs"] if rows["infeasible_runs"].any() else [])]
    # Labels leave out the budget where each budget is compared on its own.
    names = ["configuration", *(["budget"] if configurations["group"].nunique() > 1 else [])]
    table = ReportTable(
        "summary",
        "Cost by instance",
        "Over all selected runs, shared or not. SD is the sample standard deviation.",
        rows[["instance", "algo", "config_id", *numbers, *names]],
        {name: Column(name.capitalize(), cost) for name in STATISTICS} | {"sd": Column("SD", cost)},
        keys=1 + len(names),
        excerpt=rows[["instance", *names, *numbers]],
    )
    return featured(table, rows["featured"])


def _shown(settings: pd.DataFrame) -> pd.DataFrame:
    return settings.map(
        lambda value: as_typed(value) if isinstance(value, str | bool) else value
    ).infer_objects()


def _configurations(configurations: pd.DataFrame) -> ReportTable:
    settings = settings_table(configurations).dropna(axis=1, how="all")
    rows = _shown(settings)
    # The budget has its stored column's name. A parameter must not hide a column of the table.
    names = {name: f"parameter_{name}" for name in ("config_id", "label", "max_evaluations")}
    names["evaluations"] = "max_evaluations"
    columns = {names.get(name, name): Column(key_of(name)) for name in rows}
    columns["config_id"] = Column("Configuration id")
    rows = configurations[["label"]].join(rows.rename(columns=names)).reset_index()
    caption = "A label names only what sets a configuration apart. An empty cell has no effect."
    table = ReportTable("configurations", "Configurations", caption, rows, columns, keys=2)
    return featured(table, configurations["featured"])


def _instances(results: Results) -> ReportTable:
    instances = results.instances
    kinds = instances["reference_proven"].eq(True).map({True: "proven", False: "best known"})
    found = instances["reference"].notna().map({True: "best found", False: "nothing feasible"})
    rows = instances.assign(
        instance=instances["label"], source=kinds.where(instances["has_reference"], found)
    ).reset_index()[["instance", "instance_id", "n_jobs", "weights", "reference", "source"]]
    settings = _shown(instance_parameters(instances))
    rows = rows.join(settings.add_prefix(INSTANCE_PREFIX), on="instance_id")
    columns = {"n_jobs": Column("Jobs"), "reference": Column("Reference", cost)}
    columns |= {INSTANCE_PREFIX + name: Column(name) for name in settings}
    caption = "The cost that each gap is measured from."
    return ReportTable("instances", "Instances", caption, rows, columns, folded=True)
