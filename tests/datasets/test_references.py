import openpyxl
import pytest

from acga.datasets.references import Reference, read_references
from acga.errors import AcgaError


@pytest.fixture
def references(saved):
    def read(text, encoding="utf-8", name="best.csv"):
        return read_references(saved(text, encoding, name))

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "instance,value,proven\nété,1234.5,true\nb,7,false\n",
        "Instance;Value;Proven\r\nété;1.234,5;WAHR\r\nb;7;FALSCH\r\n",
        'Best so far\n\nproven,Best known,instance,by\nyes,"1,234.50",été,me\n,7,b\n',
        "instance\tvalue\tproven\n été \t1 234,5\t1\nb\t7\t0\nb\t7.0\t0\nc\t\t\nd\tn/a\t\n",
    ],
)
def test_every_form_of_a_table_gives_the_same_values(references, text, encoding):
    assert references(text, encoding) == [
        Reference("été", "file", 1234.5, True),
        Reference("b", "file", 7, False),
    ]


@pytest.mark.parametrize(
    ("other", "value"), [("2.5", 1.234), ("0.125", 1.234), ("2,5", 1234), ("1.000.000", 1234)]
)
def test_the_column_settles_an_ambiguous_number(references, other, value):
    assert references(f"instance;value\na;1.234\nb;{other}\n")[0].value == value


@pytest.mark.parametrize(
    ("name", "text", "weights"),
    [
        ("best.csv", "instance,value\na,1", "file"),
        ("community.csv", "instance,value\na,1", "file"),
        ("sks_unit.csv", "instance,value\na,1", "unit"),
        ("best.csv", "instance,value,weights\na,1,Unit", "unit"),
        ("sks_unit.csv", "instance,value,weights\na,1,file", "file"),
    ],
)
def test_the_weighting_comes_from_the_column_else_the_file_name(references, name, text, weights):
    assert references(text, name=name) == [Reference("a", weights, 1, False)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,1\nb,2\n", "needs a header"),
        ("instance,value,best\na,1,2\n", "more than one column"),
        ("instance,value\na,lots\n", "line 2, column 2 .'value'.: 'lots' is not a number"),
        ("instance,value\na,-1\n", "0 or more"),
        ("instance,value\n,1\n", "line 2, column 1 .'instance'.: the cell is empty"),
        ("instance,value\na,inf\n", "'inf' is not a number"),
        ("instance;value\na;1,234\n", "could be 1234 or 1.234"),
        ("instance,value\nb,1\nc,1\na,1,234\n", "more cells than the header"),
        ("instance,value\na,1\na,2\n", "listed twice"),
        ("instance,value,proven\na,1,maybe\n", "true or false"),
        ("instance,value,weights\na,1,heavy\n", "unit or file"),
    ],
)
def test_a_faulty_table_is_refused_with_its_cause(references, text, message):
    with pytest.raises(AcgaError, match=message):
        references(text)


def test_a_point_is_decimal_in_a_plain_csv_and_in_a_workbook(references, tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.append(["instance", "value", "proven"])
    workbook.active.append(["a", 1.234, True])
    workbook.save(tmp_path / "best.xlsx")
    expected = [Reference("a", "file", 1.234, True)]
    assert read_references(tmp_path / "best.xlsx") == expected
    assert references("instance,value,proven\na,1.234,true\n") == expected
