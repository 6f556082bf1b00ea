"""Files with columns: CSV against Python's csv, and W3C's headers against a model."""
import csv
import gzip
import io
import random

from support import Case, random_reader, rounds

ROUNDS = rounds(100)
PIECES = ["a", "café", " ", ",", ";", "\t", '"', '""', "\n", "\r\n", "\\", "500", "x=1", "#", "'", "{", "ERROR"]
NAMES = ["note", "Event ID", "größe", "a.b", 'the "best"', "two\nlines"]


def as_field(text):
    return text.replace("\\", "\\\\").replace("\t", "\\t").replace("\n", "\\n")


def clock(second):
    return f"2024-05-01 {second // 3600:02}:{second // 60 % 60:02}:{second % 60:02}"


def random_table(rng, count, pieces=PIECES):
    """Its text, the names of its free columns, and each row as csv reads it, with its text and first line."""
    free = rng.sample(NAMES, rng.randint(1, 3))
    names = rng.sample(free + ["id", "code", "Time"], len(free) + 3)
    style = {"delimiter": rng.choice(",;\t"), "lineterminator": rng.choice(["\n", "\r\n"]),
             "quoting": rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL, csv.QUOTE_NONNUMERIC])}

    def written(cells):
        out = io.StringIO()
        csv.writer(out, **style).writerow(cells)
        return out.getvalue()

    text = rng.choice(["", "", "\n", written(["An export"] + [""] * (len(names) - 1)) + "\n"]) + written(names)
    texts, line = [], text.count("\n") + 1
    for number in range(count):
        cells = {name: "".join(rng.choices(pieces, k=rng.randint(0, 4))) for name in free}
        cells |= {"id": number, "code": rng.choice([200, 200, 404, 500, 503]), "Time": clock(number)}
        texts.append(written([cells[name] for name in names]))
    rows = list(csv.DictReader(io.StringIO("".join(texts), newline=""), names, delimiter=style["delimiter"]))
    for row, own in zip(rows, texts, strict=True):
        row |= {"text": own, "line": line}
        line += own.count("\n")
    return (text + "".join(texts)).encode(), free, rows


class Tables(Case):
    def answer(self, rng, text, *arguments, chunks=True):
        options, env = random_reader(rng)
        way = rng.choice(["file", "file", "pipe", "gzip"])
        self.write("f", gzip.compress(text, 1) if way == "gzip" else text)
        status, out, said = self.kgrep(*options, *arguments, *([] if way == "pipe" else ["f"]),
                                       stdin=text if way == "pipe" else b"", env=env if chunks else {})
        self.assertEqual(said, b"", (arguments, text[:1000]))
        return out.decode()

    def check(self, rng, text, free, rows, chunks=True):
        def expect(wanted, *arguments):
            self.assertEqual(self.answer(rng, text, *arguments, chunks=chunks), wanted, (arguments, text[:1000]))

        def ids(some):
            return "".join(row["id"] + "\n" for row in some)

        failed = [row for row in rows if int(row["code"]) >= 500]
        expect("".join(f"{row['line']}:" + "\t".join(as_field(row[name]) for name in free) + "\n" for row in rows),
               "-n", "--fields", ",".join(free), "")
        expect("".join(row["text"] for row in failed), "--where", "code>=500")
        expect(f"{len(rows) - len(failed)}\n", "-c", "--where", "not code in (500, 503)")
        expect(ids(row for row in rows if row["code"] == "404"), "--where", "code=404", "--fields", "id")
        expect(ids(row for row in rows if "café" in row["text"] and "500" in row["text"]),
               "--fields", "id", "--and", "500", "café")
        expect(ids(failed[-2:]), "--last=2", "--where", "code>=500", "--fields", "id")
        expect(ids(rows[:1]), "-m1", "--fields", "id", "")
        start = rng.randrange(len(rows))
        expect(ids(rows[start:]), "--since", clock(start), *rng.choice([[], ["--sorted"], ["--merge"], ["--record"]]),
               "--fields", "id", "")
        expect(ids(rows[max(start - 2, 0):start + 2]), "-B2", "-A1", *rng.choice([[], ["--last=1"]]),
               "--where", f"id={start}", "--fields", "id")

    def test_against_pythons_csv(self):
        for seed in range(ROUNDS):
            rng = random.Random(seed)
            self.check(rng, *random_table(rng, rng.choice([1, 2, 5, 60])))

    def test_large_tables_whose_first_long_row_comes_late_or_never(self):
        for seed in range(2):
            rng = random.Random(seed)
            pieces = [piece for piece in PIECES if "\n" not in piece] * 2000 + ["\n"] * seed
            self.check(rng, *random_table(rng, 30000, pieces), chunks=False)

    def test_headers_that_change(self):
        for seed in range(ROUNDS // 2):
            rng = random.Random(seed)
            lines, wanted = ["#Software: a server"], []
            for number in range(rng.choice([3, 40, 40, 20000 if seed < 4 else 9])):
                if number == 0 or rng.random() < 3 / (number + 9):
                    names = rng.sample(["date", "time", "c-ip", "sc-status", "n"], 5)
                    lines += [rng.choice(["", "\ufeff"]) + "#Fields: " + " ".join(names), "#Date: 2030-01-01 00:00:00"]
                cells = dict(zip(["date", "time"], clock(number).split()), n=number)
                cells |= {"c-ip": f"192.0.2.{number % 200}", "sc-status": rng.choice([200, 500])}
                lines.append(" ".join(str(cells[name]) for name in names))
                wanted += [f"{number}\t{cells['c-ip']}\n"] * (cells["sc-status"] == 500 and number > 0)
            text = rng.choice(["\n", "\r\n"]).join(lines).encode()
            more = rng.choice([[], ["--record"], ["--merge"], ["--last=99999"]])
            self.assertEqual(self.answer(rng, text, "--where", "status=500", "--since", clock(1), "--fields", "n,ip", *more,
                                         chunks=len(lines) < 1000), "".join(wanted), (more, text[:1000]))


class Pipes(Case):
    def test_rows_that_come_long_after_their_header_and_a_cell_that_comes_in_parts(self):
        child = self.start("--where", "code=500 or first", "--fields", "note")
        child.stdin.write(b"A title first=1\n")
        self.assertEqual(self.read_line(child), b"\n")
        child.stdin.write(b"code,note\n500,a\n")
        self.assertEqual(self.read_line(child), b"a\n")
        child.stdin.write(b'500,b\n500,"c\n')
        self.assertEqual(self.read_line(child), b"b\n")
        child.stdin.write(b'd"\n')
        self.assertEqual(self.read_line(child), b"c\\nd\n")
