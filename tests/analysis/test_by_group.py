"""The table of groups of instances by configurations, and the features that group them."""

import csv
import re
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest

import acga
from acga import cli
from acga.analysis.export import as_csv, as_html
from acga.analysis.latex import as_latex
from acga.analysis.report import compose
from acga.analysis.results import Selection
from acga.datasets import load_suite
from acga.datasets.factors import factors_of
from acga.errors import AcgaError
from acga.store import RunRecord, Store
from acga.store.features import features_to_record, known_features
from acga.toolkit import CustomInstance
from tests.analysis.stores import block, imported, mean_gaps, report_on, runs, store_of


def flow_shops():
    return [
        runs("x", [101, 103], ["ta001", "ta002"], n_jobs=20),
        runs("y", [104], ["ta001", "ta002"], n_jobs=20),
        runs("x", [110], ["ta011"], n_jobs=20),
        runs("y", [108], ["ta011"], n_jobs=20),
        runs("x", [106], ["ta061"], n_jobs=100),
        runs("y", [106], ["ta061"], n_jobs=100),
    ]


def test_groups_are_sizes_and_every_instance_weighs_the_same(tmp_path):
    report = report_on(tmp_path, *flow_shops())
    table = block(report, "by_group")
    assert as_csv(table).splitlines() == [
        "jobs,machines,instances,x,y",
        "20,5,2,2,4",
        "20,10,1,10,8",
        "100,5,1,6,6",
        "Overall,,4,5,5.5",
    ]
    assert mean_gaps(report) == {"x": 5, "y": 5.5}
    best = ["2.000", "8.000", "6.000", "6.000", "5.000"]
    assert re.findall(r"\\textbf\{(.*?)\}", as_latex(table)) == best
    only = replace(report, sections=[one for one in report.sections if table.title in repr(one)])
    assert re.findall(r"<strong>(.*?)</strong></td>", as_html(only, {})) == best


def test_another_feature_groups_and_an_unknown_one_is_refused(tmp_path, capsys):
    store = store_of(tmp_path, *flow_shops(), runs("x", [100], ["z"]), runs("y", [np.inf], ["z"]))
    table = block(compose(store, Selection(by=["machines"])), "by_group")
    assert [row[:2] for row in table.cells] == [
        ["5", "3"],
        ["10", "1"],
        ["unknown", "1"],
        ["Overall", "5"],
    ]
    assert table.cells[-1][2:] == ["4.000", "infeasible"]
    assert cli.main(["report", str(tmp_path), "--by", "colour"]) == 1
    error = " ".join(capsys.readouterr().err.split())
    assert "no feature 'colour'. Group them by one of instance, jobs, machines, weights" in error
    with pytest.raises(AcgaError, match="no feature 'colour'"):
        acga.report(tmp_path, by="colour")


def test_latex_numbers_the_names_that_would_not_fit_a_line(tmp_path):
    groups = (runs(f"c{at}", [101 + at], algo=f"a_rather_long_name{at}") for at in range(4))
    latex = as_latex(block(report_on(tmp_path, *groups), "by_group"))
    assert latex.count(r"\toprule") == 1
    assert "Jobs & Instances & {(}1) & {(}2) & {(}3) & {(}4)" in latex
    assert r"(4) & a\_rather\_long\_name3" in latex


def test_a_configuration_may_be_named_like_a_column(tmp_path):
    report = report_on(tmp_path, runs("jobs", [101]), runs("instances", [102]), imported("z", [99]))
    table = block(report, "by_group")
    assert table.headings == ["Jobs", "Instances", "z (imported)", "jobs", "instances"]
    assert table.cells[0] == ["2", "1", "-1.000", "1.000", "2.000"]


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("sks958a", [90, 1, 0.5, 0.8]),
        ("wt40_021", [40, 1, 1.0, 0.2]),
        ("wt100_026_m4", [100, 4, 0.2, 0.4]),
        ("wt_sds_11", [60, 1, 0.3, 0.25, 0.75]),
        ("wt_sds_101", [60, 1, 0.9, 0.75, 0.25]),
        ("ta120", [500, 20]),
        ("ta121", []),
    ],
)
def test_a_name_gives_the_factors_of_its_suite(name, values):
    assert list(factors_of(name).values()) == values


def test_records_without_features_tell_what_they_can():
    def features(**requested):
        record = RunRecord("c", requested, {"et20_28": "id"}, 0, 1, "")
        return known_features({"id": ("et20_28", 20)}, [record])["id"]

    assert features(instances="builtin")["due_date_range"] == 0.8
    assert features(instances="builtin", **{"instances.machines": 3})["machines"] == 3
    assert features(instances="files") == {"jobs": 20}
    [case] = load_suite("builtin", only="et20_22", machines=3).cases
    assert features_to_record(case.instance) == {"machines": 3}


def first_job(data, sequence):
    return data + int(sequence[0])


def test_the_latest_features_group_and_change_no_id(tmp_path):
    def sweep(*features):
        instances = [
            CustomInstance(f"i{at}", 3, at + 1, features=own) for at, own in enumerate(features)
        ]
        settings = {"cluster": "inline", "tracking": False, "evaluations": 200, "replications": 1}
        acga.sweep(instances=instances, cost=first_job, output=tmp_path, **settings)

    sweep({}, {}, {})
    rows = Store(tmp_path).replications()
    sweep({"density": 10}, {"density": np.float32(0.2)}, {"density": "=high"})
    assert Store(tmp_path).replications().equals(rows)
    table = block(compose(Store(tmp_path), Selection(by=["density"])), "by_group")
    groups = [row["density"] for row in csv.DictReader(as_csv(table).splitlines())]
    assert groups == ["0.2", "10", "'=high", "Overall"]


@pytest.mark.parametrize("features", [[1], {1: 1}, {"": 1}, {"a": [1]}, {"a": np.nan}])
def test_features_are_plain_values_by_name(features):
    with pytest.raises(AcgaError, match="feature"):
        CustomInstance("a", 3, 1, features=features)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("n_instances", [3, 60])
def test_latex_compiles_and_fits_the_page(tmp_path, n_instances):
    letters = "".join(map(chr, range(0xA1, 0x250)))
    awkward = [
        r"\input{x} 50%&$#_^~",
        "[a]*",
        "(b)",
        "遗传 τ=é ☃",
        "sgga.py@3759798e " * 3,
        "w" * 40,
    ]
    names = [*awkward, *(f"algo{number}" for number in range(20))]
    instances = [*awkward[1:4], *(f"i{number}" for number in range(n_instances - 3))]
    groups = (runs(f"c{at}", [99 + at], instances, algo=name) for at, name in enumerate(names))
    table = block(report_on(tmp_path / "results", *groups, by=["instance"]), "by_group")
    assert table.rows.shape[1] == 2 + 26
    assert "the last 6 columns" in table.omission
    alphabet = replace(table, excerpt=table.rows.iloc[:1, :3].assign(instance=letters))
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs,longtable}\begin{document}"
        f"\n{as_latex(table)}\n\\typeout{{alphabet}}{as_latex(alphabet)}\\end{{document}}",
        "utf-8",
    )
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
    log = done.stdout.decode(errors="replace")
    assert done.returncode == 0, log
    assert "Overfull" not in log.partition("alphabet")[0], log
