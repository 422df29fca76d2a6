"""From one or more output folders to their report."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from acga.analysis.answer import answer_to
from acga.analysis.document import Document, Section
from acga.analysis.export import write_document
from acga.analysis.figures import Styles, styles_of
from acga.analysis.grouping import comparison_groups, labelled
from acga.analysis.groups import ComparisonGroup
from acga.analysis.results import Selection, load_results
from acga.analysis.sections.anytime import anytime_section
from acga.analysis.sections.by_group import by_group_section
from acga.analysis.sections.convergence import convergence_section
from acga.analysis.sections.details import details_section
from acga.analysis.sections.instance_parameters import instance_parameters_section
from acga.analysis.sections.matrices import matrices_section
from acga.analysis.sections.paper import paper_section
from acga.analysis.sections.parameters import parameters_section
from acga.analysis.sections.ranking import budgets_section, ranking_section
from acga.analysis.sections.significance import pooled_section, significance_section
from acga.analysis.sections.targets import target_section
from acga.analysis.sections.variance import variance_section
from acga.analysis.traces import best_costs
from acga.store import Store
from acga.store.curves import SHARE, BestCosts
from acga.text import counted, listed, visible


def write_report(
    store: Store, selection: Selection, others: Sequence[Store] = (), output: Path | None = None
) -> Document:
    document = compose(store, selection, others)
    write_document(document, output or store.folder / "report")
    return document


def compose(store: Store, selection: Selection, others: Sequence[Store] = ()) -> Document:
    """The report on `store` and the `others` together."""
    results = load_results(store, selection, others)
    stores = results.stores
    names = [one.folder.resolve().name for one in stores]
    if len(set(names)) < len(names):
        names = [str(one.folder) for one in stores]
    configurations = labelled(results.configurations)
    groups = comparison_groups(results, configurations)
    configurations = configurations.assign(
        featured=configurations.index.isin(_featured_ids(groups))
    )
    # The few that a large group draws come first, so that they differ in colour.
    drawn = [label for group in groups if group.is_large for label in group.drawn]
    styles = styles_of([*drawn, *configurations["label"]])
    costs = best_costs(stores, results.runs)

    sections = [budgets_section(groups)] if len(groups) > 1 else []
    for group in groups:
        scope = group.title if len(groups) > 1 else ""
        parts = _sections_of(group, costs, styles, selection.by)
        sections += [replace(part, scope=scope) for part in parts if part.blocks]
    closing = [
        paper_section(results, configurations),
        matrices_section(stores, configurations, results.instances),
        details_section(results, configurations),
    ]
    scope = "All budgets" if len(groups) > 1 else ""
    sections += [replace(section, scope=scope) for section in closing if section.blocks]
    return Document(
        title=f"Report on {listed(map(visible, names))}",
        extent=f"{counted(len(results.runs), 'run')} of "
        f"{counted(len(configurations), 'configuration')} on "
        f"{counted(results.instances['origin'].nunique(), 'instance')}",
        answers=[answer_to(group) for group in groups],
        notes=results.notes,
        sections=sections,
        warning=results.shortfall,
    )


def _featured_ids(groups: Sequence[ComparisonGroup]) -> list[str]:
    """The ids of the configurations that the closing sections show."""
    return [
        config_id
        for group in groups
        for config_id, label in group.configurations["label"].items()
        if label in group.drawn
    ]


def _sections_of(
    group: ComparisonGroup, costs: dict[str, BestCosts], styles: Styles, by: Sequence[str]
) -> list[Section]:
    """In the page's order. What serves only for comparison with the paper is folded away."""
    is_comparison = len(group.configurations) > 1
    tests = [significance_section(group, styles)] if is_comparison else []
    classical = [variance_section(group), pooled_section(group)] if is_comparison else []
    return [
        target_section(group),
        by_group_section(group, by),
        *tests,
        anytime_section(group, costs[SHARE], styles),
        convergence_section(group, costs, styles),
        ranking_section(group, styles),
        parameters_section(group),
        instance_parameters_section(group, styles),
        *(replace(section, folded=True) for section in classical),
    ]
