import pytest

from acga import AcgaError, SingleMachine

JOBS = "job,Colour,p (h),d\nA,Red,4,9\nB,Blue,2,6\nC,red,3,5\n"
MATRIX = ",Red,Blue\nRed,0,1.5\nBlue,2,0\n"
LIST = "from,to,time\nRed,Blue,1.5\nBlue,Red,2\n"
TIMES = {("Red", "Blue"): 1.5, ("Blue", "Red"): 2}


def rows(text):
    return [line.split(",") for line in text.splitlines()]


def digest(times, families=("Red", "Blue", "Red")):
    return SingleMachine([4, 2, 3], [9, 6, 5], setup_times=times, families=families).digest


@pytest.fixture
def with_setups(read, saved):
    return lambda setups, jobs=JOBS, **options: read(jobs, setups=saved(setups), **options)


@pytest.mark.parametrize(
    ("setups", "columns"),
    [
        (MATRIX, None),
        (LIST, None),
        (LIST.replace("R", "\N{FULLWIDTH LATIN CAPITAL LETTER R}", 1), None),
        ("Blue,Red,From / To\n1.5,0,Red\n0,2,Blue\n", None),
        ("Week 14\nFrom / To;Blue;Red;Green\nRED;1,5;-;\nGreen;;;\nBlue;;2;\n", None),
        ("To \\ From,Red,Blue\nRed,0,2\nBlue,1.5,0\n", None),
        (",,To,\n,,Red,Blue\nFrom,Red,0,1.5\n,Blue,2,0\n", None),
        (",,From,\n,,Red,Blue\nTo,Red,0,2\n,Blue,1.5,0\n", None),
        ("      Red  Blue\nRed   0    1.5\nBlue  2    0\n", None),
        (",Red,Blue\nRed,0,90\nBlue,120,0\nAll times in minutes\n", None),
        (",Red,Blue\nRed,0,90 min\nBlue,2 h,0\n", None),
        (",Red,Blue\nRed,0,90\nBlue,120,0\n", "setup_unit=min"),
        ("ToColour,FromColour,Cost,Minutes\nBlue,Red,7,90\nRed,Blue,7,120\n", None),
        ("Von;Nach;Rüstzeit\nRed;Blue;1:30\nBlue;Red;2:00\nRed;Blue;1:30\n", None),
    ],
)
def test_forms_of_one_table(with_setups, setups, columns):
    assert with_setups(setups, columns=columns).digest == digest(TIMES)


@pytest.mark.parametrize(
    ("setups", "columns", "first"),
    [
        (MATRIX + "(Start),3,4\n", None, (3, 4)),
        (LIST + ",Red,3\n,Blue,4\n", None, (3, 4)),
        (MATRIX + "Clean,3,4\n", None, (0, 0)),
        (MATRIX + "Clean,3,4\n", "first_setup=clean", (3, 4)),
        (LIST, "first_setup=Blue", (2, 0)),
    ],
)
def test_a_first_jobs_set_up(with_setups, setups, columns, first):
    times = TIMES | {(None, "Red"): first[0], (None, "Blue"): first[1]}
    assert with_setups(setups, columns=columns).digest == digest(times)


def test_a_family_may_need_a_set_up_after_itself(with_setups):
    assert with_setups(LIST + "Red,Red,1").digest == digest(TIMES | {("Red", "Red"): 1})


@pytest.mark.parametrize(
    ("jobs", "columns"),
    [
        ("job,p,d\n1,4,9\n2,2,6\n3,3,5", None),
        ("p,d\n4,9\n2,6\n3,5", None),
        ("job,p,d,Priority\n1,4,9,1\n2,2,6,1\n3,3,5,2", "family=job"),
    ],
)
def test_changeovers_by_job(with_setups, jobs, columns):
    shop = with_setups("job,1,2,3\n1,inf,1,2\n2,3,inf,4\n3,5,6,inf\n", jobs, columns=columns)
    matrix = [[0, 1, 2], [3, 0, 4], [5, 6, 0]]
    assert shop.digest == SingleMachine([4, 2, 3], [9, 6, 5], setup_times=matrix).digest


def test_notes_say_how_the_table_was_understood(read):
    notes = " ".join(read({"Jobs": rows(JOBS), "Times (min)": rows(MATRIX)}).origin.notes)
    assert "column B ('Colour') as family" in notes
    assert "the matrix of sheet 'Times (min)'" in notes
    assert "Converted the changeovers from minutes to hours" in notes
    assert "first job needs no set-up" in notes
    assert "Ignored" not in notes


@pytest.mark.parametrize(
    ("sheets", "columns", "times"),
    [
        ({"Sheet2": LIST, "Shifts": "From,To,Hours\n6:00,14:00,8"}, None, TIMES),
        ({"Changeover cost": MATRIX.replace("2", "9"), "Changeover": MATRIX}, None, TIMES),
        ({"Old": MATRIX.replace("2", "9"), "New": MATRIX}, "setup_sheet=new", TIMES),
        ({"Changeover": MATRIX}, "setup_sheet=-", dict.fromkeys(TIMES, 0)),
        ({"Setup": "Company,Acme"}, None, dict.fromkeys(TIMES, 0)),
    ],
)
def test_which_sheet_holds_them(read, sheets, columns, times):
    book = {name: rows(text) for name, text in (sheets | {"Jobs": JOBS}).items()}
    shop = read(book, columns=columns)
    assert shop.objective([0, 1, 2]) == 5 + sum(times.values()) + times["Red", "Blue"] + 4


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"Old": MATRIX, "New": LIST}, "'Old', 'New' could each hold the changeovers"),
        ({"Changeovers": "Colour,Minutes\nRed,5"}, "not a table of changeovers.*setup_sheet=-"),
        ({"Setups": MATRIX.replace("2", "-2")}, "'Setups': row 3, column B .* negative"),
        ({"Setups": ",X,Y\nX,0,1\nY,1,0"}, "no column of the jobs holds the names"),
        ({"Jobs": "Job,M1,M2\nRed,1,2", "Setups": MATRIX}, "not modelled in a flow shop"),
    ],
)
def test_refused_workbooks(read, sheets, message):
    with pytest.raises(AcgaError, match=message):
        read({name: rows(text) for name, text in ({"Jobs": JOBS} | sheets).items()})


@pytest.mark.parametrize(
    ("setups", "jobs", "message"),
    [
        (MATRIX.replace("2", ""), JOBS, "line 3, column 2 .* no time from 'Blue' to 'red'"),
        (LIST.replace("2", "-2"), JOBS, r"jobs\.txt: line 3, column 3 .* negative"),
        (LIST.replace("Blue,R", "Bleu,R"), JOBS, "from 'Blue' to 'red'.* also name 'bleu'"),
        (LIST + "Red,Blue,3", JOBS, "line 4, .* a second, different time"),
        (LIST + "start,Red,3", JOBS, "no time from the start to 'Blue'"),
        (LIST.replace("1.5", "1,5"), JOBS, "line 2 has more cells"),
        ("To/From" + MATRIX, JOBS, "leaves the direction open"),
        ("0,1\n2,0\n", JOBS, "no table of changeovers"),
        (LIST, JOBS + "D,Bleu,1,2", "line 5, column 2 .* 'Bleu' is missing from the set-ups"),
        (LIST, "p,d,Body,Lid\n1,2,Red,Blue\n1,2,Blue,Blue", "could each hold.*family=HEADER"),
        (LIST, "p,d,Colour,Setup\n1,2,Red,1\n1,2,Blue,0", "both .* give set-up times"),
    ],
)
def test_refusals_name_the_place(with_setups, setups, jobs, message):
    with pytest.raises(AcgaError, match=message):
        with_setups(setups, jobs)


@pytest.mark.parametrize("columns", ["family=Colour", "setup_unit=min", "first_setup=Red"])
def test_an_item_for_changeovers_needs_them(read, columns):
    with pytest.raises(AcgaError, match="needs changeovers"):
        read(JOBS, columns=columns)


@pytest.mark.parametrize(
    ("jobs", "columns"),
    [
        ("job,p,d,a,b\nA,1,2,3,4\nB,1,2,3,4", None),
        ("job,from,to,p,d\nA,X,Y,1,2\nB,Y,X,1,2", None),
        ("job,A,B\nA,1,2\nB,1,2", "machines=all"),
    ],
)
def test_jobs_are_not_taken_for_changeovers(read, jobs, columns):
    assert read({"About": [["Week 14"]], "Jobs": rows(jobs)}, columns=columns).n_jobs == 2


def test_limits(with_setups):
    many = "Colour,p,d\n" + "Red,1,2\nBlue,1,2\n" * 1_000
    assert with_setups(MATRIX, many).compiled_cost().data.setups.shape == (3, 3)
    names = [f"F{number}" for number in range(1_001)]
    jobs = "Colour,p,d\n" + "".join(f"{name},1,2\n" for name in names)
    with pytest.raises(AcgaError, match=r"1,001 different values.* at most 1,000"):
        with_setups("from,to,time\n" + "".join(f"{name},F0,1\n" for name in names), jobs)
    with pytest.raises(AcgaError, match=r"too long.* at most 1,000"):
        with_setups("from,to,time\n" + "".join(f"F0,{name},1\n" for name in names) * 1_001, jobs)
