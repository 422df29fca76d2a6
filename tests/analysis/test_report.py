import csv
import re

import pyarrow as pa
import pytest

from acga import cli
from acga.analysis import export as report_folder
from acga.analysis.document import Plot
from acga.analysis.export import as_html, column_sets
from acga.analysis.figures import styles_of
from acga.analysis.report import compose
from acga.analysis.results import Selection
from acga.plotting import house_style
from acga.store import Store
from acga.store.schema import MATRICES
from tests.analysis.stores import block, report_on, runs, store_of

MARKUP, FORMULA, MATH = "<b>x</b>_50%&$", "=1+1", r"_$\bad$"


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    names = [MARKUP, FORMULA, "*[a]"]
    store = store_of(
        tmp_path_factory.mktemp("results"),
        runs("x", [100, 103, 104], names, time_limit=0.5, cpu_seconds=0.1),
        runs("y", [105, 106, 109], names, algo=MATH, time_limit=0.5, cpu_seconds=0.5),
    )
    run = {"config_id": "x", "instance": MARKUP, "instance_id": f"id-{MARKUP}", "seed": 0}
    cell = {"replication": 0, "generation": 0, "job": 0, "position": 1, "probability": 1}
    store.add_matrices(pa.Table.from_pylist([run | cell], MATRICES))
    assert cli.main(["report", str(store.folder), "--no-tracking"]) == 0
    return store.folder / "report"


def test_each_table_and_figure_comes_in_both_formats(report):
    def names(pattern):
        return {path.stem for path in report.glob(pattern)}

    curves = names("tables/convergence_*.csv") | names("tables/targets_*.csv")
    assert len(curves) == 4
    assert names("tables/*.csv") - curves == names("tables/*.tex") > {"summary", "anova", "duncan"}
    assert names("figures/*.png") == names("figures/*.pdf") > {"probability_matrix_1"}


def test_the_page_links_every_file_and_no_other(report):
    links = re.findall(r'href="((?:tables|figures)/.*?)"', (report / "index.html").read_text())
    assert {report / link for link in links} == set(report.glob("*/*"))


def test_the_page_opens_offline_with_the_answer_first_and_whole_tables(report, page, tmp_path):
    alone = tmp_path / "alone.html"
    alone.write_bytes((report / "index.html").read_bytes())
    page.goto(alone.as_uri())
    headline = page.locator(".headline")
    assert headline.inner_text() == (
        f"x is significantly better than {MATH} on the 3 instances tested, "
        "too few for a conclusion about others."
    )
    assert headline.bounding_box()["y"] < 400
    warning = page.get_by_role("alert")
    assert "9 of 18 time-limited runs were starved" in warning.inner_text()
    assert warning.bounding_box()["y"] < headline.bounding_box()["y"]
    widths = page.evaluate("[...document.images].map(image => image.naturalWidth)")
    assert len(widths) == len(list(report.glob("figures/*.png")))
    assert min(widths) > 1000
    assert page.locator("#table-pairwise").is_visible()
    for title, name in (("Pooled tests", "duncan"), ("Details", "summary")):
        assert not page.locator(f"#table-{name}").is_visible()
        page.locator("summary", has_text=title).press("Enter")
        assert page.locator(f"#table-{name}").is_visible()
    assert MARKUP in page.locator("#table-summary td").all_inner_texts()
    assert page.locator("td b, figcaption b b").count() == 0
    for width in (1400, 400):
        page.set_viewport_size({"width": width, "height": 900})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.blocked == page.errors == []
    check_that_no_table_hides_a_column(tmp_path, page)  # here, as a browser is slow to start


def check_that_no_table_hides_a_column(tmp_path, page):
    long = {f"a_parameter_with_a_long_name_{n}": "W" * 50 for n in range(12)}
    groups = [
        runs(f"c{n}", [1e9 * n + 100, 5e8], ["i" * 70, "b"], long | {"file": f"{n}/" * 30}, **own)
        for n in range(1, 10)
        for own in [{"algo": "acga", "population_size": 100 * n, "mutation_rate": n / 10}]
    ]
    document = report_on(tmp_path, *groups)
    plots = [b.name for part in document.sections for b in part.blocks if isinstance(b, Plot)]
    page.set_content(as_html(document, dict.fromkeys(plots, b"")))
    page.evaluate("document.querySelectorAll('details').forEach(one => one.open = true)")
    cut_off = """[...document.querySelectorAll('.scroll')]
        .filter(box => box.scrollWidth > box.clientWidth).map(box => box.parentNode.id)"""
    for width in (1440, 1280):
        page.set_viewport_size({"width": width, "height": 900})
        assert page.evaluate(cut_off) == []
    for name in ("pairwise", "convergence_evaluations", "configurations"):
        shown = page.locator(f"#table-{name} th").all_inner_texts()
        assert list(dict.fromkeys(shown)) == block(document, name).headings


def test_an_ordinary_pairwise_table_stays_in_one_piece(tmp_path):
    names = "abcdefghijklmnop"  # enough for "< 0.0001"
    groups = [runs(f"c{n}", [n], names, algo="acga", population_size=n) for n in (100, 200)]
    assert len(list(column_sets(block(report_on(tmp_path, *groups), "pairwise")))) == 1


def test_the_terminal_warns_of_starved_runs_only(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(report_folder, "_save", lambda plot, folder: b"")  # drawing is slow
    store_of(tmp_path, *(runs(f"c{n}", [100], time_limit=0.5, cpu_seconds=n / 8) for n in (1, 4)))
    for selected, is_starved in (("c1", True), ("c4", False)):
        assert cli.main(["report", str(tmp_path), "--no-tracking", "--only", selected]) == 0
        assert ("were starved" in capsys.readouterr().err) == is_starved


def test_names_stay_text_in_spreadsheets_and_latex(report):
    with (report / "tables" / "summary.csv").open() as file:
        assert {row["instance"] for row in csv.DictReader(file)} == {MARKUP, "'=1+1", "*[a]"}
    latex = (report / "tables" / "summary.tex").read_text()
    assert r"\textless{}b\textgreater{}x\textless{}/b\textgreater{}\_50\%\&\$ &" in latex
    assert "\n{*}{[}a{]} &" in latex


def test_a_configuration_looks_the_same_in_every_curve(report):
    sections = compose(Store(report.parent), Selection()).sections
    blocks = next(section.blocks for section in sections if section.title == "Convergence")
    colours = {label: style["color"] for label, style in styles_of([MATH, "x"]).items()}
    with house_style():
        legends = [b.draw().axes[-1].get_legend() for b in blocks if isinstance(b, Plot)]
    assert len(legends) == 5
    for legend in legends:
        entries = zip(legend.get_texts(), legend.get_lines(), strict=True)
        assert {text.get_text(): line.get_color() for text, line in entries} == colours


def test_a_report_is_replaced_whole_or_not_at_all(tmp_path, monkeypatch, capsys):
    store_of(tmp_path, runs("x", [100]))
    command, report = ["report", str(tmp_path)], tmp_path / "report"
    report.mkdir()
    (report / "index.html").write_text("my own")
    assert cli.main(command) == 1
    assert "not a report that acga wrote" in capsys.readouterr().err

    (report / "index.html").write_text(report_folder.SIGNATURE)
    (report / "stale.csv").touch()
    with monkeypatch.context() as patch:
        patch.setattr(report_folder, "as_latex", lambda table: 1 / 0)
        assert cli.main(command) == 1
    assert {path.name for path in report.iterdir()} == {"index.html", "stale.csv"}

    assert cli.main(command) == 0
    assert {path.name for path in report.iterdir()} == {"index.html", "tables", "figures"}
    assert not [path for path in tmp_path.glob(".acga-report*") if path.is_dir()]


def test_a_folder_without_results_is_refused(tmp_path, capsys):
    assert cli.main(["report", str(tmp_path / "none")]) == 1
    assert "holds no results" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
