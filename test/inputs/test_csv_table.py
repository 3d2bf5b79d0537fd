import random

import pytest

from esc_seeker.errors import InputError
from esc_seeker.inputs import csv_rows, csv_table
from esc_seeker.inputs.csv_table import Quantity, read_table

LENGTH = Quantity(("distance", "d"), {"m": 1.0, "cm": 0.01, "in": 0.0254})
OHMS = Quantity(("resistance", "r"), {"ohm": 1.0, "ω": 1.0, "kohm": 1e3, "kω": 1e3})
GRID = (LENGTH, Quantity(("angle",), {"deg": 1.0, "°": 1.0, "rad": 57.29578}), OHMS)
CLEAN = "distance,resistance\n0.5,2070.25\n1.25,12938.5\n"
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")


@pytest.fixture
def read(tmp_path):
    def read_content(content, wanted=(LENGTH, OHMS)):
        path = tmp_path / "table.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, *wanted)

    return read_content


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        SEMICOLONS,
        SEMICOLONS.replace(";", "\t").encode("utf-16"),
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16-le"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ",\r\n") + ",,\r\n",
        CLEAN.replace("\n", "\n\n  \n"),
        CLEAN.replace(",", ", "),
        CLEAN.replace(",", "   "),
        "sep=;\n" + SEMICOLONS,
        "Lamp A, 60 W\n\n" + CLEAN,
        "Messung Küche;\nDatum;31.01.2024\n;\n".encode("cp1252") + SEMICOLONS.encode(),
        "# made with 2 lamps, 3 cells\n" + CLEAN + "# 1,2\n",
        "# " + CLEAN,
        "```csv\n" + CLEAN + "```\n",
        '"distance","resistance"\n"0,5","2070,25"\n"1,25","12938,5"\n',
        'distance,resistance\n0.5,"2,070.25"\n1.25,"12,938.5"\n',
        "distance;resistance\n0,5;2.070,25\n1,25;12\u202f938,5\n",
        'note,R [kΩ],Lamp Distance (cm)\n"a,\nb",2.07025,50\n,12.9385,125\n',
        "DISTANCE_CM,resistance in kOhm\n50,2.07025\n1.25e2,12.9385\n",
        "distanceCm,R/Ω,R std\n50,2070.25,1\n125,12938.5,n/a\n",
        "distance,resistance\ncm,kΩ\n50,2.07025\n125,12.9385\n",
        "distance (cm),resistance,supply\ncm,[ohm],V\n50,2070.25,3\n125,12938.5,3\n",
        CLEAN.replace("\n", "\nm,-\n", 1),
        "Lamp,Cell\n" + CLEAN,
        "Taken on 2 May, 40 W bulb, 19 C\n" + CLEAN,
        "Distances, in metres:\n[0.5, 1.25, 2]\n1;2;3\n1;2;3\n1;2;3\n1;2;3\n" + CLEAN,
        "Power,Voltage\n60,230\n\n" + CLEAN,
        '"A quote that never ends\n' + "word, " * 300 + "\n" + CLEAN,
        CLEAN.replace("distance,resistance", '"Distance (m), Resistance (ohm)"'),
        CLEAN.replace("distance,resistance", "Distance to the lamp,Resistance of the cell,"),
        "distance from lamp in cm,resistance measured kohm\n50,2.07025\n125,12.9385\n",
        '"distance\n(cm)",r\n50,2070.25\n125,12938.5\n',
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(read, content):
    table = read(content)
    assert table.measure(LENGTH) == pytest.approx([0.5, 1.25])
    assert table.measure(OHMS) == pytest.approx([2070.25, 12938.5])


@pytest.mark.parametrize(
    ("rows", "ohms"),
    [
        ("0,5;1,234\n1;2,345", [1.234, 2.345]),
        ("1;1.234\n2;2.5", [1.234, 2.5]),
        ("1;1.234\n2;1.234.567", [1234, 1234567]),
        ("1;1,234\n2;1,234.5", [1234, 1234.5]),
    ],
)
def test_other_cells_settle_what_a_mark_means(read, rows, ohms):
    assert list(read("d;r\n" + rows).measure(OHMS)) == ohms


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("d;r\n1;950\n2;1,234\n", "line 3: 'r' is '1,234', which could be 1.234 or 1234"),
        ("d;r\n1;1.234\n", "line 2: .* could be 1.234 or 1234"),
        ("d;r\n0,5;1.234\n", "line 2: .* could be"),
        ('d,r\n0.5,"1,234"\n', "line 2: .* could be"),
        ("d,r\n0,5,1234\n", "line 2: has more cells than the 2 columns"),
        ("d,r,\n0,5,1234\n", "line 2: has more cells than the 2 columns"),
        ("d,r\n1,\n2,3\n", "line 2: 'r' is empty"),
        ("d,r\n1,2\n#DIV/0!,3\n", "line 3: 'd' is '#DIV/0!'"),
        ("d,r\n1,2\n2,NaN\n", "line 3: 'r' is 'NaN'"),
        ("d,r\n1,2\n2,1e999\n", "line 3: 'r' is '1e999'"),
        ("d,r\n1 cm,2\n", "line 2: .* unit in the heading"),
        ("n,d,r\na,1,2\nTotal,1,2\n", "line 3: is a summary"),
        ('d,r,note\n1,2,"open\n3,4,\n', "line 2: .* quotation marks"),
        ("d (furlong),r\n1,2\n", "no unit that is known .* m, cm, in"),
        ("distance to lamp yards,r\n1,2\n", "no unit that is known"),
        ("distance to lamp in paces,r\n1,2\n", "no unit that is known"),
        ("d,r\n1,2\nd,r\n3,4\n", "line 3: 'd' is 'd'"),
        ("d,r\n1,2\nn/a,n/a\n3,4\n", "line 3: 'd' is 'n/a'"),
        ("d (m),r\ncm,ohm\n1,2\n", "no unit that is known"),
        ("d,r (k?)\n1,2\n", "lost in saving"),
        ("d,r,resistance\n1,2,3\n", "both 'r' and 'resistance'"),
        ("d,ohms\n1,2\n", "no column of resistance. Its headings are"),
        ("1,2\n", "It has no headings"),
        ("d,r\n", "no row with two or more numbers"),
        ("", "no row with two or more numbers"),
        ('sep="\nd,r\n1,2\n', "line 1"),
        ("d,r\n" + "1," * 300, "line 2: is over the limit of 256 columns"),
    ],
)
def test_what_cannot_be_read_is_named(read, content, message):
    with pytest.raises(InputError, match=f"table.csv.*{message}"):
        table = read(content)
        table.measure(LENGTH)
        table.measure(OHMS)


def test_a_table_without_headings_is_read_by_position(read):
    table = read("A dither\n0,,1.500,\n1,,2.500,\n")
    assert not any(table.headings)
    assert [list(table.numbers(each)) for each in table.filled_columns()] == [[0, 1], [1.5, 2.5]]
    with pytest.raises(InputError, match="line 1: column 2 is 'n/a'"):
        read("0,n/a\n1,2\n").numbers(1)


def test_a_comment_among_rows_without_headings_hides_none(read):
    assert list(read("At 9 am, 2 lamps, 3 cells\n0,1\n# paused, resumed\n1,2\n").numbers(1)) == [
        1,
        2,
    ]


@pytest.mark.parametrize(
    "content",
    [
        "distance (m),0,30\n0.5,2000,2500\n1,8000,\n",
        "Lamp 2, 60 W\nd / cm;0°;30°\n50;2000;2500\n100;8000\n",
        "Resistance (kΩ),,\n,angle (rad),\ndistance,0,0.5235988\n0.5,2,2.5\n1,8,\n",
        "angle \\ distance (cm),50,100\n0,2000,8000\n30,2500,\n",
        "angle,50 cm,100 cm\n0,2000,8000\n30,2500,\n",
    ],
)
def test_a_grid_reads_as_three_columns(read, content):
    table = read(content, GRID)
    found = sorted(zip(*(table.measure(each).round(4) for each in GRID), strict=True))
    assert found == [(0.5, 0, 2000), (0.5, 30, 2500), (1, 0, 8000)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (",0,30\n1,2,3\n", "line 1: begins a grid, but does not say what runs down it"),
        ("d,0°,1 rad\n1,2,3\n", "line 1: mixes units"),
        ("d,0,far,60\n1,2,3,4\n", "line 1: 'far' heads a grid"),
        ("d,0 gon,30 gon\n1,2,3\n", "no unit that is known"),
        ("d,0,30\n1,2,3\n2,3,4,5\n", "line 3: has more cells"),
        ("d,0,30\n1,2,3\n2,dark,4\n", "line 3: 'resistance' is 'dark'"),
    ],
)
def test_a_doubtful_grid_is_refused(read, content, message):
    with pytest.raises(InputError, match=message):
        table = read(content, GRID)
        for each in GRID:
            table.measure(each)


def test_no_preamble_heading_or_layout_changes_the_values(read):
    draw = random.Random(2)
    words = ["lamp", "distance", "angle", "4", "0.5", "[1,", "2]", ",", ";", "\t", '"a', "#", "é:"]
    for _ in range(400):
        separator = draw.choice(",;\t")
        distances, angles = (sorted(draw.sample(range(1, 90), draw.randint(2, 4))) for _ in "da")
        truth = [(d, a, draw.randrange(10**5) + 0.5) for d in distances for a in angles]
        down = draw.choice(["d", "Distance to source", "Lamp distance [m]", "distance in m"])
        if draw.random() < 0.3:
            rows = [[down, *angles]]
            rows += [[d, *(ohms for at, _, ohms in truth if at == d)] for d in distances]
        else:
            rows = [[down, draw.choice(["angle", "Angle off the axis (deg)"]), "R"], *truth]
        lines = [separator.join(map(str, row)) for row in rows]
        if rows[0][-1] == "R" and draw.random() < 0.3:
            lines[0] = f'"{lines[0]}"'
        preamble = [" ".join(draw.choices(words, k=draw.randrange(8))) for _ in range(4)]
        text = "\n".join([*preamble[: draw.randrange(5)], *lines])
        table = read(text, GRID)
        assert list(zip(*(table.measure(each) for each in GRID), strict=True)) == truth, text


def test_limits_and_workbooks_are_refused(read, tmp_path):
    with pytest.raises(InputError, match="200,000 lines"):
        read("1,2\n" * (csv_rows.MAX_ROWS + 1))
    with pytest.raises(InputError, match="KiB"):
        read("1" * (csv_table.MAX_BYTES + 1))
    with pytest.raises(InputError, match="Save its sheet as CSV"):
        read_table(tmp_path / "table.XLSX")


def test_any_spelling_gives_the_true_values_or_an_error(read):
    draw, read_count = random.Random(0), 0
    for _ in range(300):
        separator, places = draw.choice(";\t,"), draw.randrange(5)
        # Between commas, a lone 1.234 is plain CSV.
        marks = [".,", ", ", ".'"] + [",."] * (separator != "," or places > 0)
        spelling = str.maketrans(".,", draw.choice(marks))
        form = f"{draw.choice(['', ','])}.{places}f"
        rows = [[round(10 ** draw.uniform(-1, 7), places) for _ in "dr"] for _ in range(2)]
        lines = [[f'"{format(value, form).translate(spelling)}"' for value in row] for row in rows]
        table = read("\n".join(separator.join(line) for line in [["d", "r"], *lines]))
        try:
            assert list(table.measure(OHMS)) == [row[1] for row in rows], lines
            read_count += 1
        except InputError as error:
            assert "which could be" in str(error)
    assert read_count > 270


def test_damaged_text_never_crashes(read):
    draw, refused = random.Random(1), 0
    for _ in range(500):
        letters = list(CLEAN)
        for _ in range(3):
            letters[draw.randrange(len(letters))] = draw.choice('",;\t\n #.(e-٣')
        try:
            assert len(read("".join(letters)).measure(OHMS)) <= 5
        except InputError:
            refused += 1
    assert 0 < refused < 500
