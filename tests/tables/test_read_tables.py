"""The table reader on its own. tests/datasets covers its formats through `acga.read`."""

from pathlib import Path

import pytest

from acga.errors import AcgaError
from acga.tables import read_tables
from acga.tables.cells import RowLimit
from acga.tables.encoding import read_text

FILES = Path(__file__).parents[1] / "datasets" / "job_lists" / "files"


def table_in(path, max_rows=100, is_header=lambda cells: False):
    return read_tables(path, RowLimit(max_rows, "too many towns"), is_header, [], None)[0]


def cells_in(path, **options):
    return [row.cells for row in table_in(path, **options).rows]


def test_formats_and_encodings_give_the_same_cells():
    clean = cells_in(FILES / "clean.csv")
    assert cells_in(FILES / "xlsx_named_xls.xls") == clean
    assert cells_in(FILES / "title_blank_rows_bom.csv")[1:] == clean
    assert "\nBöhm 7\t6\t" in read_text(FILES / "tabs_utf16.txt")


def test_the_callers_header_decides_the_separator(tmp_path):
    path = tmp_path / "towns.csv"
    path.write_text("town,a;b\nUlm,1;2\n")
    assert cells_in(path)[1] == ["Ulm,1", "2"]
    assert cells_in(path, is_header=lambda cells: "town" in cells)[1] == ["Ulm", "1;2"]


@pytest.mark.parametrize("name", ["clean.csv", "xlsx_named_xls.xls"])
def test_the_callers_row_limit_applies(name):
    assert len(cells_in(FILES / name, max_rows=9)) == 9
    with pytest.raises(AcgaError, match="too many towns"):
        cells_in(FILES / name, max_rows=8)


def test_the_row_limit_applies_to_a_transposed_table(tmp_path):
    path = tmp_path / "towns.csv"
    path.write_text("a,b,c\n")
    with pytest.raises(AcgaError, match="too many towns"):
        table_in(path, max_rows=2).transposed()
