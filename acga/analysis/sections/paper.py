"""Our results beside those that Chang, Chen and Fan (2008) published."""

from collections.abc import Mapping
from importlib.resources import files
from typing import Any

import pandas as pd

from acga.algorithms import default_parameters
from acga.analysis.document import Column, ReportTable, Section
from acga.analysis.results import Results
from acga.analysis.sections.details import STATISTICS, cost_summary, featured
from acga.analysis.wording import amount, cost, whole
from acga.store import gap_percent
from acga.store.labels import VERSION

_COUNTERPARTS = {"sga_openga": "sga"}  # the SGA as the authors' public code runs it
_COLUMNS = {
    "optimum": Column("Optimum", cost),
    **{name: Column(f"Our {name}", cost) for name in STATISTICS},
    **{f"paper_{name}": Column(f"Paper's {name}", cost) for name in STATISTICS},
    "paper_algo": Column("In the paper"),
    "max_evaluations": Column("Examined solutions", whole),
    "paper_settings": Column("Paper's settings"),
    "mean_gap": Column("Our mean gap (%)", amount),
    "paper_mean_gap": Column("Paper's mean gap (%)", amount),
    "optima_found": Column("Optima we found"),
    "paper_optima_found": Column("Optima it found"),
}


def paper_section(results: Results, configurations: pd.DataFrame) -> Section:
    rows = _side_by_side(results, configurations)
    if rows.empty:
        return Section("Beside the paper", [])
    intro = (
        "The published figures are from Tables 7 and 8 of Chang, Chen and Fan (2008): 30 "
        "replications of 100,000 examined solutions, with unit weights. The optima were proven "
        "with Tanaka's exact solver SiPS."
    )
    if (rows["algo"] == "sga_openga").any():
        intro += " sga_openga is the SGA as a later snapshot of the authors' public code runs it."
    totals = _overall(rows.dropna(subset="paper_mean"))
    overall = ReportTable(
        "paper",
        "Mean gap to the optimum, ours and published",
        "Both sides of a row cover the same instances. The SGA's rows lack sks982a, whose mean "
        "the paper prints only as 1E+05. An optimum counts as found if any replication reached it.",
        totals,
        _COLUMNS,
    )
    paired = [column for name in STATISTICS for column in (name, f"paper_{name}")]
    by_instance = ReportTable(
        "paper_by_instance",
        "Cost by instance, ours and published",
        "The paper rounds most means to whole numbers.",
        rows[["instance", "configuration", "max_evaluations", "optimum", *paired]],
        _COLUMNS,
        folded=True,
        keys=3,
    )
    overall = featured(overall, configurations["featured"][totals.index])
    by_instance = featured(by_instance, configurations["featured"][rows["config_id"]])
    return Section("Beside the paper", [intro, overall, by_instance])


def _side_by_side(results: Results, configurations: pd.DataFrame) -> pd.DataFrame:
    published = _read_csv("acga.analysis", "paper_tables_7_8.csv").set_index(["instance", "algo"])
    optima = _read_csv("acga.datasets", "references/sks_unit.csv").set_index("instance")["value"]
    # Match by optimum too: the same file with other weights has another optimum.
    known = results.instances
    known = known[known["has_reference"] & (known["reference"] == known["instance"].map(optima))]
    known = known[known["weights"] == "unit"]

    rows = cost_summary(results)
    rows = rows[rows["instance_id"].isin(known.index)]
    ours = configurations.assign(
        configuration=configurations["label"],
        paper_algo=configurations["algo"].replace(_COUNTERPARTS),
        paper_settings=configurations["settings"].map(_is_default),
    )
    ours = ours[ours["paper_algo"].isin(published.index.unique("algo"))]
    ours = ours[["configuration", "paper_algo", "paper_settings"]]
    key = ["instance_id", "config_id"]  # a budget may depend on the instance's size
    budgets = results.runs.groupby(key)["max_evaluations"].first().astype(float)
    return (
        rows.join(budgets, on=key)
        .join(ours, on="config_id", how="inner")
        .join(known[["instance", "reference"]].set_axis(["name", "optimum"], axis=1), "instance_id")
        .merge(
            published.add_prefix("paper_").rename_axis(["name", "paper_algo"]).reset_index(),
            on=["name", "paper_algo"],
        )
    )


def _is_default(settings: Mapping[str, Any]) -> bool:
    """Whether these are the paper's settings: its budget, and every parameter at its default."""
    paper = {**default_parameters(settings["algo"]), "evaluations": 100_000}
    return {name: settings[name] for name in settings.keys() - {"algo", VERSION}} == paper


def _overall(rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows.assign(
        gap=gap_percent(rows["mean"], rows["optimum"]),
        paper_gap=gap_percent(rows["paper_mean"], rows["optimum"]),
        found=rows["min"] <= rows["optimum"],
        paper_found=rows["paper_min"] <= rows["optimum"],
    )
    described = ["configuration", "max_evaluations", "paper_settings", "paper_algo"]
    table = rows.groupby("config_id").agg(
        **{name: (name, "first") for name in described},
        instances=("instance", "size"),
        mean_gap=("gap", "mean"),
        paper_mean_gap=("paper_gap", "mean"),
        optima_found=("found", "sum"),
        paper_optima_found=("paper_found", "sum"),
    )
    return table.sort_values(["paper_settings", "mean_gap"], ascending=[False, True])


def _read_csv(package: str, name: str) -> pd.DataFrame:
    with files(package).joinpath("data", name).open("rb") as file:
        return pd.read_csv(file)
