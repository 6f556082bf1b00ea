"""Each way of selecting and showing against a naive line-by-line model, on chunks of a few bytes."""
import collections
import gzip
import json
import random
import re
import time

from support import Case, random_reader, rounds

START = 1714557600  # 2024-05-01 10:00:00
Line = collections.namedtuple("Line", "number offset text ending time stamped coded", defaults=[None])
CODE = re.compile(rb"\033\[[\d;]*[mK]")
ISO, UNRECOGNISED, MIXED = "%Y-%m-%d %H:%M:%S", "%d.%m.%y %H:%M:%S", "each line has a format of its own"
FORMS = [ISO, UNRECOGNISED, '{"t":"%Y-%m-%dT%H:%M:%S.5Z"}', "%Y/%m/%d %H:%M:%S", "::1 - [%d/%b/%Y:%H:%M:%S +0000]",
         "[%a %b %d %H:%M:%S %Y]", "at={}", "7:M %d %b %Y %I:%M:%S %p", "level=info due=1000000000 ts={}.5",
         '{"log":"2019-01-01 00:00:00","date":1000000000,"time":{}000}', MIXED]
STARTING = [ISO, "<7>%a, %d %b %Y %H:%M:%S GMT", "E%Y%m%d %H:%M:%S.1", "[%d-%b-%Y %H:%M:%S UTC]", '{"ts":{},"a":"b"}']


def stamp(seconds, form=ISO):
    return time.strftime(form, time.gmtime(seconds)).replace("{}", str(seconds))


def as_stored(line):
    return line.coded or line.text.encode()


def stored_offset(line, offset):
    """Of the byte that is at this offset in the line without its colour codes."""
    for code in CODE.finditer(as_stored(line)):
        offset += len(code[0]) * (code.start() <= offset)
    return line.offset + offset


def random_log(rng, form, in_order, holes, colours):
    """The stored bytes, and the lines that they hold. With holes, it has byte-order marks too."""
    stored, lines, now = b"", [], None
    for number in range(1, rng.randrange(3, 40)):
        text = "".join(rng.choices(["x", "y", "z", "w", " ", "xy", "é"], k=rng.randrange(6)))
        stamped = number == 2 or rng.random() < 0.5
        if stamped:
            now = (now or START) + rng.randrange(30) if in_order else START + rng.randrange(300)
            text = f"{stamp(now, rng.choice(STARTING) if form == MIXED else form)} {text}"
        elif number > 1:
            # A date in a trace is text. Unindented, it must be rarer than the lines that start with its format.
            may_be_unindented = form == ISO and number > 3 and lines[-1].stamped and lines[-2].stamped
            text = rng.choice(["\t", "\t", "\tof 2019-01-01 00:00:00 "] + ["Due 2019-01-01 00:00:00 "] * may_be_unindented) + text
        ending = rng.choice([b"\n", b"\n", b"\r\n", b"\r\r\n"])
        if holes and text and number > 2 and rng.random() < 0.1:
            ending = b""
        stored += "\ufeff".encode() * (holes and number > 1 and rng.random() < 0.1)
        codes = ["\033[1;31m", "\033[m\033[K"] * (colours and rng.random() < 0.3) + [""] * 9
        coded = "".join(rng.choice(codes) + letter for letter in [*text, ""]).encode()
        lines.append(Line(number, len(stored), text, ending or b"\n", now, stamped, coded))
        stored += coded + ending
        if not ending or (holes and rng.random() < 0.1):
            stored += b"\0" * rng.randrange(16, 40)
    return stored, lines


class Query:
    def __init__(self, rng):
        def maybe(chance, *values):
            return rng.choice(values) if rng.random() < chance else None

        self.pattern = rng.choice(["x", "x+y", "[xz]", "y$", "^\t", "é"])
        self.also, self.never = maybe(0.3, "w", "w+ "), maybe(0.3, "z", "xy")
        self.inverted = maybe(0.25, True)
        self.record = maybe(0.4, "", "", "w")
        self.since = maybe(0.4, *range(START, START + 200, 7))
        self.until = maybe(0.3, *range(START + 200, START + 300, 7))
        self.sorted = (self.since or self.until) and maybe(0.3, True)
        self.most = maybe(0.2, 1, 2, 5)
        self.report = rng.choice(["-nb", "-nb", "-nb", "", "-c", "-onb", "-o", "--tally", "--histogram=20s", "--json"])
        has_context = self.report in ("-nb", "", "--json") and rng.random() < 0.6
        self.before, self.after = (rng.randrange(4), rng.randrange(4)) if has_context else (None, None)
        self.replacement = maybe(0.2, "<$0>", "") if self.report in ("-nb", "", "--tally") and not self.also else None
        self.columns = maybe(0.3, 1, 4, 9, 22) if self.report in ("-nb", "") and self.replacement is None else None
        self.form = rng.choice(FORMS)
        self.last = maybe(0.3, 0, 1, 1, 2, 4)

    def arguments(self):
        values = {"--and=": self.also, "--not=": self.never, "--since=": self.since and stamp(self.since),
                  "--until=": self.until and stamp(self.until), "-m": self.most, "-B": self.before, "-A": self.after,
                  "--replace=": self.replacement, "--max-columns=": self.columns, "--last=": self.last}
        if self.form == UNRECOGNISED and (self.since or self.until or self.record == "" or "histogram" in self.report):
            values["--time-format="] = self.form
        flags = {"-v": self.inverted, "--sorted": self.sorted, self.report: self.report,
                 "--record" + (self.record and f"={self.record}" or ""): self.record is not None}
        return ([f"{name}{value}" for name, value in values.items() if value is not None]
                + [name for name, given in flags.items() if given] + [self.pattern])

    def units(self, lines):
        units = []
        for line in lines:
            starts = self.record is None or (re.search(self.record, line.text) if self.record else line.stamped)
            if starts or not units:
                units.append([])
            units[-1].append(line)
        return units

    def in_range(self, unit):
        moment = unit[0].time
        if not self.since and not self.until:
            return True
        return moment is not None and (self.since or 0) <= moment < (self.until or 2 * START)

    def selects(self, unit):
        def has(pattern):
            return any(re.search(pattern, line.text) for line in unit)

        passes = has(self.pattern) and (not self.also or has(self.also)) and not (self.never and has(self.never))
        return passes != bool(self.inverted) and self.in_range(unit)

    def matches(self, line):
        patterns = [pattern.encode() for pattern in (self.pattern, self.also) if pattern]
        return sorted(match.span() for pattern in patterns for match in re.finditer(pattern, line.text.encode()))

    def rewritten(self, line, chosen):
        text, is_marked = line.text, chosen != bool(self.inverted)
        if self.replacement is not None and is_marked:
            text = re.sub(self.pattern, self.replacement.replace("$0", r"\g<0>"), text)
        if self.columns and len(text) > self.columns:
            found = is_marked and re.search("|".join(filter(None, (self.pattern, self.also))), text)
            start = found.start() - max(self.columns - len(found[0]), 0) // 2 if found else 0
            start = max(min(start, len(text) - self.columns), 0)
            text = "…" * (start > 0) + text[start:start + self.columns] + "…" * (start + self.columns < len(text))
        return text.encode() if self.replacement is not None or self.columns else as_stored(line)

    def shown(self, units, chosen):
        """Each line that is printed, with whether it is selected."""
        for index, unit in enumerate(units):
            near = any(-(self.before or 0) <= index - other <= (self.after or 0) for other in chosen)
            if near and self.in_range(unit):
                yield from ((line, index in chosen) for line in unit)

    def answer(self, lines):
        units = self.units(lines)
        chosen = [index for index, unit in enumerate(units) if self.selects(unit)]
        chosen = chosen[0 if self.last is None else max(len(chosen) - self.last, 0):][:self.most]
        return 0 if chosen else 1, self.output([units[index] for index in chosen], list(self.shown(units, chosen)))

    def output(self, selected, shown):
        if self.report == "-c":
            return b"%d\n" % len(selected)
        if self.report == "--json":
            return [("match" if chosen else "context", line.number, line.offset, as_stored(line).decode())
                    for line, chosen in shown]
        if self.report == "--tally":
            counts = collections.Counter(self.rewritten(line, True) for line, _ in shown)
            return b"".join(b"%d\t%s\n" % (counts[text], text) for text in sorted(counts, key=lambda t: (-counts[t], t)))
        if self.report == "--histogram=20s":
            rows = [unit[0].time // 20 for unit in selected if unit[0].time]
            return "".join(f"{stamp(20 * row).replace(' ', 'T')}\t{rows.count(row)}\n"
                           for row in (range(min(rows), max(rows) + 1) if rows else [])).encode()
        out, last = b"", None
        for line, chosen in shown:
            if self.before is not None and last not in (None, line.number - 1):
                out += b"--\n"
            last, mark, text = line.number, b":" if chosen else b"-", self.rewritten(line, chosen)
            parts = [(line.offset, text + line.ending)]
            if "o" in self.report:
                parts = [(stored_offset(line, start), line.text.encode()[start:end] + b"\n")
                         for start, end in self.matches(line) if not self.inverted]
            for start, part in parts:
                out += (b"%d%s%d%s" % (line.number, mark, start, mark) if "n" in self.report else b"") + part
        return out


def json_lines(output):
    messages = [json.loads(line) for line in output.splitlines()]
    kinds = [message["type"] for message in messages]
    assert kinds == ["summary"] or (kinds[0], kinds[-2:]) == ("begin", ["end", "summary"])
    return [(message["type"], data["line_number"], data["absolute_offset"], data["lines"]["text"].rstrip("\r\n"))
            for message in messages if "lines" in (data := message["data"])]


class AgainstTheModel(Case):
    def test_random_queries(self):
        for seed in range(rounds(2000)):
            rng = random.Random(seed)
            query = Query(rng)
            # Under --last, context does not reach across a record that is out of the range.
            in_order = query.sorted or None not in (query.last, query.record, query.before)
            stored, lines = random_log(rng, query.form, in_order, holes=query.record is None and rng.random() < 0.3,
                                       colours=query.replacement is None and not query.columns and rng.random() < 0.3)
            options, variables = random_reader(rng)
            way = rng.choice(["file", "file", "file", "pipe", "gzip", "utf-16"])
            self.write("log", gzip.compress(stored) if way == "gzip" else
                       stored.decode().encode(way) if way == "utf-16" else stored)
            status, output, messages = self.kgrep(*options, *query.arguments(), "-" if way == "pipe" else "log",
                                                  stdin=stored, env=variables)
            # Some lines have a date of 2019 in their text, which only --until takes in.
            if any(word.startswith("--until") for word in query.arguments()):
                messages = re.sub(rb"kgrep: [^:]*: warning: a matching line is left out.*\n", b"", messages)
            self.assertEqual((status, json_lines(output) if query.report == "--json" else output, messages),
                             (*query.answer(lines), b""), (seed, way, options, variables, query.arguments(), stored))

    def test_conditions_on_runs_of_every_length(self):
        for seed in range(rounds(12)):
            rng = random.Random(seed)
            query = Query(rng)
            query.also, query.never, query.report = "w", rng.choice([None, "z"]), rng.choice(["-nb", "-c"])
            query.sorted = query.most = query.last = query.before = query.after = query.replacement = query.columns = None
            query.form = ISO
            stored, lines = bytearray(), []
            while len(lines) < 6000:
                letters = rng.choice(["xyzwé -", "xyw", "x--------w", "w-"])
                for _ in range(rng.choice([1, 1, 5, 300])):
                    stamped = not lines or rng.random() < 0.6
                    now = START + rng.randrange(300) if stamped else lines[-1].time
                    text = "".join(rng.choices(letters, k=rng.choice([3, 8, 8, 140, 300] * 100 + [30000])))
                    lines.append(Line(len(lines) + 1, len(stored), (stamp(now) + " " if stamped else "\t") + text, b"\n",
                                      now, stamped))
                    stored += lines[-1].text.encode() + b"\n"
            chosen = [unit for unit in query.units(lines) if query.selects(unit)]
            wanted = b"%d\n" % len(chosen) if query.report == "-c" else "".join(
                f"{line.number}:{line.offset}:{line.text}\n" for unit in chosen for line in unit).encode()
            self.write("log", bytes(stored[:-1]))
            self.assertTrue(self.kgrep("-j2", *query.arguments(), "log")[1:] == (wanted, b""), (seed, query.arguments()))

    def test_a_tally_too_large_for_one_thread_to_hold(self):
        rng = random.Random(5)
        lines = [b"%x" % int(rng.random() ** 9 * 10**9) + b"y" * rng.choice([0] * 2000 + [5000]) for _ in range(500000)]
        self.write("log", b"\n".join(lines))
        counts = collections.Counter(lines)
        wanted = b"".join(b"%d\t%s\n" % (counts[text], text) for text in sorted(counts, key=lambda t: (-counts[t], t)))
        self.assertTrue(self.kgrep("-j3", "--tally", "", "log") == (0, wanted, b""))

    def test_a_condition_that_gives_up_names_its_line(self):
        lines = ["keep bb", "drop", "keep"] * 9000
        lines[20001] = "keep " + "a" * 60
        self.write("log", "\n".join(lines))
        for option, wanted in (("--and", b"keep bb\n" * 6667), ("--not", b"keep\n" * 6667)):
            status, output, messages = self.kgrep("-P", "keep", option, r"(b)\1|(a|aa)+\2(?!\2|a|$)", "log")
            self.assertEqual((status, output), (2, wanted))
            self.assertIn(b"line 20002: the pattern needs too much backtracking", messages)

    def test_bisection_finds_every_range(self):
        rng = random.Random(1)
        now, lines = START, []
        while len(lines) < 30000:
            now += rng.choice([0, 0, 0, 1, 1, 60])
            lines += [f"{stamp(now)} event\n"] + ["\tat frame\n"] * rng.choice([0] * 200 + [3, 1500])
        size = self.write("log", "".join(lines)).stat().st_size
        for since in [START - 5, now, now + 1] + [rng.randrange(START, now) for _ in range(20)]:
            query = ["-b", "-C1", f"--since=@{since}", f"--until=@{since + 100}", "e", "log"]
            status, output, stats = self.kgrep("--sorted", "--stats", *query, env={"KGREP_CHUNK": "4096"})
            self.assertEqual((status, output), self.kgrep(*query)[:2])
            self.assertLess(int(re.search(rb"(\d+) bytes", stats)[1]), len(output) + size / 5)

    def test_a_time_is_inherited_further_than_a_window_looks_back(self):
        self.write("log", "".join(f"{stamp(START + minute * 60)} event\n" + "\tat frame\n" * frames
                                  for minute, frames in enumerate([3, 9000, 5, 9000])))
        for reader in ("--mmap", "--no-mmap"):
            self.assertEqual(self.kgrep(reader, "-c", f"--since=@{START + 60}", f"--until=@{START + 180}", "frame", "log",
                                        env={"KGREP_CHUNK": "3000"}), (0, b"9005\n", b""))

    def test_many_files_come_in_order_whatever_the_threads(self):
        rng = random.Random(2)
        wanted = b""
        for name in sorted(f"t/{rng.randrange(9)}/{number}" for number in range(400)):
            count = rng.choice([0, 1, 3, 20] * 20 + [30000])
            text = b"".join(b"hit %d and more text\n" % number for number in range(count))
            self.write(name, gzip.compress(text, 1) if rng.random() < 0.3 else text)
            wanted += b"".join(b"%s:%d:hit %d and more text\n" % (name.encode(), n + 1, n) for n in range(count))
        for threads in ("-j1", "-j8"):
            self.assertTrue(self.kgrep("-rn", threads, "hit", "t", env={"KGREP_CHUNK": "20000"}) == (0, wanted, b""))
        self.assertEqual(self.kgrep("-rq", "-j8", "hit 29999", "t", "missing"), (0, b"", b""))

    def test_a_large_input_reaches_the_planner_and_the_minimal_dfa(self):
        rng = random.Random(3)
        words = ["alpha", "beta", "10.2.3.44", "ERROR", "x9y8z", "Жук", "ab" * 20]
        lines = [" ".join(rng.choices(words[:3 + part % 5], k=rng.randrange(12)))
                 for part in range(12) for _ in range(12000)]
        self.write("log", "\n".join(lines))
        for pattern in ("ERROR", r"(\d+\.){3}\d+ beta", r"\b\w{3}\b", "^beta.*alpha$", "(al|be|x9)[a-z]*( [a-z]+)* ERR"):
            wanted = b"%d\n" % sum(re.search(pattern, line) is not None for line in lines)
            self.assertEqual(self.kgrep("-c", "-j5", pattern, "log"), (0, wanted, b""))
            for plan in ("lanes", "streams"):  # two names for one technique
                status, found, stats = self.kgrep("-c", "-j2", "--stats", pattern, "log", env={"KGREP_PLAN": plan})
                self.assertEqual((status, found), (0, wanted))
                read = {name: int(count) for name, count in re.findall(r"[:,] ([a-zA-Z ]+) (\d+)", stats.decode())}
                size = (self.folder / "log").stat().st_size
                self.assertEqual((read["lanes"], read["lazy DFA"] + read["minimal DFA"]), (size, size))
                self.assertGreater(read["minimal DFA"], size / 4, pattern)

    def test_no_line_is_lost_where_copying_and_mapping_take_turns(self):
        self.write("log", b"".join(b"%d\n" % number for number in range(1, 900001)))
        wanted = b"".join(b"%d:%d\n" % (number, number) for number in range(1000, 900001, 1000))
        for size in (500, 9000, 262144):
            self.assertEqual(self.kgrep("-n", "-j3", "000$", "log", env={"KGREP_CHUNK": str(size)}), (0, wanted, b""))

    def test_long_lines_that_are_searched_in_parts(self):
        rng = random.Random(4)
        words = [b"port 22", b"10.0.0.1", b"x:y", b"a,b"] + [b"filler text"] * 3000
        lines = [b" ".join(rng.choices(words, k=rng.choice([3, 700, 30000]))) for _ in range(12)]
        self.write("log", b"\n".join(lines))
        for pattern in (r"port \d+", r"(\d+\.){3}\d+", r"\bx[ :]y\b|a,b"):
            wanted = b"".join(b"%d:%s\n" % (number + 1, match[0]) for number, line in enumerate(lines)
                              for match in re.finditer(pattern.encode(), line))
            for reader in ("--mmap", "--no-mmap"):
                self.assertEqual(self.kgrep("-on", reader, pattern, "log", env={"KGREP_CHUNK": "20000"}), (0, wanted, b""))

    def test_a_hole_ends_a_line_just_where_it_was_split(self):
        self.write("log", b"x \n" * 3 + b"ab " + b"\0" * 20 + b"x\n")
        for size in range(1, 14):
            self.assertEqual(self.kgrep("-on", "--mmap", "x", "log", env={"KGREP_CHUNK": str(size)}),
                             (0, b"1:x\n2:x\n3:x\n5:x\n", b""))

    def test_output_larger_than_a_page_from_one_line(self):
        self.write("line", b"ab " * 900000)
        wanted = b"".join(b"line:1:%d:ab\n" % offset for offset in range(0, 2700000, 3))
        for pattern in ("ab", "a[^a]"):  # the first lets the line be cut at its spaces
            self.assertTrue(self.kgrep("-Honb", "-j4", pattern, "line") == (0, wanted, b""))
