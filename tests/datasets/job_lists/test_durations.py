"""Times per piece, and columns that only look like times."""

import pytest

from acga import AcgaError


@pytest.mark.parametrize(
    ("header", "cells", "columns", "time", "due"),
    [
        ("Qty;Run time (min/piece)", "20;1,5", None, 30, 120),
        ("Qty;Minutes per unit", "20 pcs;1.5", None, 30, 120),
        ("Qty;Run time (min/1,000)", "2500;12", None, 30, 120),
        ("Qty (000s);Run time (min/1000 pcs)", "2.5;12", None, 30, 120),
        ("Qty;Cycle time (s/pc)", "20;90", None, 1800, 7200),
        ("Qty;Speed (pcs/h)", "200;400", None, 0.5, 2),
        ("Qty;Output (1000 pcs/h)", "2000;4", None, 0.5, 2),
        ("Qty;Run time\n;;min/pc", "20;1.5", None, 30, 120),
        ("Qty;Weight (kg);Time (min/kg)", "7;60;0.5", None, 30, 120),
        ("Metres;Length (m);Speed (m/min)", "7;600;20", None, 30, 120),
        ("Menge;Stückzeit (min)", "20;1,5", None, 30, 120),
        ("Adet;Birim Süre (dk)", "20;1,5", None, 30, 120),
        ("数量;单件工时(分钟)", "20;1.5", None, 30, 120),
        ("Qty;Run time (min/piece);Duration (min)", "20;1;30", None, 30, 120),
        ("Qty;加工时间/min", "20;30", None, 30, 120),
        ("Cycle time (min)", "30", None, 30, 120),
        ("Qty;Run time (min)", "20;1.5", "time_per_piece=Run time (min)", 30, 120),
        ("a;b (min)", "20;1.5", "d,quantity,time_per_piece", 30, 120),
    ],
)
def test_the_time_of_a_job(jobs, header, cells, columns, time, due):
    header = header.replace("\n;;", "\nh;;")
    assert jobs(f"Due (h);{header}\n2;{cells}", columns=columns) == [("1", time, due)]


def test_speeds_that_share_no_divisor(read):
    speeds = [997, 991, 983, 977, 971, 967, 953, 947]
    shop = read("Qty,Pcs/h,Due\n" + "".join(f"1000,{speed},0\n" for speed in speeds))
    assert shop.processing_times.tolist() == pytest.approx([1000 / speed for speed in speeds])


@pytest.mark.parametrize(
    ("text", "columns", "message"),
    [
        ("Time per piece,Due\n2,9", None, "no column is known to be its quantity"),
        ("Qty,Pieces,Time per piece,Due\n5,6,2,9", None, "could each be its quantity"),
        ("Qty (kg),Time per piece,Due\n5,2,9", None, "no column is known to be its quantity"),
        ("Qty,Cycle time,Due\n5,2,9", None, "one piece or of the whole job"),
        ("Qty,Duration,Due\n5,2,9", "quantity=Qty", "one piece or of the whole job"),
        ("Qty,Pcs/h,Due\n5,0,9", None, "line 2, column 2 .* never end"),
        ("Qty,Pcs/h,Due\n-5,1,9", None, "line 2, column 1 .* negative"),
        ("Qty,Pcs/h,Due\n5,1,9\n,1,9", None, "line 3, column 1 .* empty"),
        ("Width,Length,Due\n900,2400,9", None, "'Length' beside 'Width' is a size"),
    ],
)
def test_refusals(read, text, columns, message):
    with pytest.raises(AcgaError, match=message):
        read(text, columns=columns)


def test_length_and_weight_describe_the_goods_only_beside_a_size(read):
    alone = read("Length,Weight,Due\n4,3,9")
    assert (*alone.processing_times, *alone.tardiness_weights) == (4, 3)
    coils = read("Width,Length,Weight,Hours,Due\n900,2400,310,4,9\n800,2000,250,2,6")
    assert (*coils.processing_times, *coils.tardiness_weights) == (4, 2, 1, 1)
    assert ["'Weight'" in warning for warning in coils.origin.warnings] == [True]
