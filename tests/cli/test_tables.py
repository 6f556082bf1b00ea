"""Tables against Miller and a model, sorted and related lines, --pretty, and tables under --follow."""
import collections
import csv
import datetime
import io
import json
import random
import re
import signal

from support import Case, needs, random_reader, rounds

ROUNDS = rounds(60)
START = 1714557600
LEVELS = ["debug", "info", "warn", "error"]
AWKWARD = ["ann", "é 😀", 'q"', "a,b", "two\nlines", "t\tab", "back\\", "=1+1", "@x", " lead", "it's"]


def spell_time(seconds, joint="T"):
    return datetime.datetime.fromtimestamp(seconds, datetime.timezone.utc).strftime(f"%Y-%m-%d{joint}%H:%M:%S")


def random_events(rng, count):
    """Each has a time, a level and a path, and may lack the rest."""
    events = []
    for number in range(count):
        event = {"ts": START + rng.randrange(600), "level": rng.choice(LEVELS), "n": number, "path": rng.choice("abcd"),
                 "user": f"u{rng.randrange(12)}", "ms": rng.choice([rng.randrange(-5, 900), rng.randrange(4000) / 8]),
                 "id": f"r{rng.randrange(count // 2 + 1)}"}
        events.append({key: value for key, value in event.items() if key not in ("user", "ms", "id") or rng.random() < .85})
    return events


class Logs(Case):
    def write_logs(self, rng):
        """The events of the files a and b, in that order."""
        events = random_events(rng, rng.choice([1, 8, 300]))
        cut = rng.randrange(len(events) + 1)
        self.write("a", "".join(json.dumps(event) + "\n" for event in events[:cut]))
        self.write("b", "".join(" ".join(f"{key}={value}" for key, value in event.items()) + "\n" for event in events[cut:]))
        return events

    def ask(self, rng, *arguments, operands=("a", "b")):
        options, variables = random_reader(rng)
        status, output, messages = self.kgrep(*options, *arguments, *operands, env=variables)
        self.assertLess(status, 2, (arguments, messages))
        return output.decode()

    def rows(self, rng, *arguments, **more):
        return [json.loads(line) for line in self.ask(rng, "--output-format=json", *arguments, **more).splitlines()]


def sort_stably(rows, keys):
    """As --sort-by: what lacks a key is last either way."""
    for key in reversed(keys):
        name = key.lstrip("-")
        rank = LEVELS.index if name == "level" else lambda value: value
        rows = (sorted((row for row in rows if row.get(name) is not None), key=lambda row: rank(row[name]), reverse=key != name)
                + [row for row in rows if row.get(name) is None])
    return rows


def draw_keys(rng, names):
    return [rng.choice(["", "-"]) + name for name in rng.sample(names, rng.randrange(1, 3))]


class Tables(Logs):
    @needs("mlr")
    def test_figures_by_group_and_time_are_millers(self):
        for seed in range(ROUNDS // 2):
            rng = random.Random(seed)
            self.write("a", "".join(json.dumps(event) + "\n" for event in random_events(rng, 400)))
            groups = rng.sample(["level", "path"], rng.randrange(1, 3))
            by_time = ["--histogram=2m"] * rng.randrange(2)
            names = ["time"] * len(by_time) + groups
            for option, field, figures in (("--summary", "ms", "count,min,max,sum"), ("--distinct", "user", "count,distinct_count")):
                theirs = self.call(["mlr", "--ijsonl", "--ojsonl", "put", '$time = strftime($ts // 120 * 120, "%Y-%m-%dT%H:%M:%S")',
                                    "then",
                                    "stats1", "-a", figures, "-f", field, "-g", ",".join(names), "a"],
                                   env={"TZ": "UTC"})[1].splitlines()
                wanted = [list(row.values()) for row in map(json.loads, theirs) if len(row) > len(names)]
                columns = names + figures.replace("distinct_count", "distinct").split(",")
                found = [[row[name] for name in columns]
                         for row in self.rows(rng, option, field, *by_time, "--fields", ",".join(groups), "", operands=["a"])]
                self.assertEqual(sorted(found), sorted(wanted), seed)
                order = (lambda row: row[:len(names)]) if by_time else lambda row: (-row[len(names)], row[:len(names)])
                self.assertEqual(found, sorted(found, key=order), seed)

    def test_rows_are_kept_ordered_and_cut_as_in_a_model(self):
        for seed in range(ROUNDS):
            rng = random.Random(seed)
            self.write_logs(rng)
            table = [*rng.choice([["--tally"], ["--summary=ms"], ["--distinct=id"], ["--histogram=1m"],
                                  ["--histogram=5m", "--summary=n"]]),
                     "--fields=level,user", ""]
            wanted = self.rows(rng, *table)
            options = []
            if rng.random() < .5:
                least = rng.randrange(4)
                options += ["--having", f"count>{least} and (level>=warn or user=u1)"]
                wanted = [row for row in wanted if row["count"] > least and (row["level"] in LEVELS[2:] or row["user"] == "u1")]
            if rng.random() < .7:
                keys = draw_keys(rng, ["count", "level", "user"])
                options += ["--sort-by", ",".join(keys)]
                wanted = sort_stably(wanted, keys)
            if rng.random() < .5:
                options += ["--top", str(top := rng.choice([0, 1, 5, 1000]))]
                wanted = wanted[:top]
            self.assertEqual(self.rows(rng, *options, *table), wanted, (seed, options, table))

    def test_each_format_reads_back(self):
        rng = random.Random(1)
        events = [{"who": rng.choice(AWKWARD), "v": rng.choice([5, -2.5, True, "7", [1, "a"], "x", None])} for _ in range(600)]
        self.write("a", "".join(json.dumps({key: value for key, value in event.items() if value is not None}) + "\n"
                                for event in events))
        query = {"operands": ["a"]}
        self.assertEqual(self.rows(rng, "--fields=who,v", "", **query), events)
        counts = collections.Counter(event["who"] for event in events)
        self.assertEqual({row["who"]: row["count"] for row in self.rows(rng, "--tally", "--fields=who", "", **query)}, counts)
        found = list(csv.reader(io.StringIO(self.ask(rng, "--output-format=csv", "--tally", "--fields=who", "", **query))))
        self.assertEqual(found[0], ["count", "who"])
        self.assertEqual({who: int(count) for count, who in found[1:]},
                         {"'" * (who[0] in "=@") + who: count for who, count in counts.items()})
        escapes = str.maketrans({"\t": r"\t", "\n": r"\n", "\\": r"\\"})
        self.assertEqual(self.ask(rng, "--output-format=tsv", "--fields=who", "", **query).splitlines(),
                         ["who", *(event["who"].translate(escapes) for event in events)])

    def test_a_value_is_written_as_json_only_if_it_is_valid(self):
        good = ['1e+5', '-0.5E-2', '[]', '{}', '[ 1 , "\\u00e9\\n" , null ]', '{ "a" : [true, false] , "b" : {} }']
        bad = ['01', '1.', '1e', '-', 'nul', '[1,]', '[1 2]', '["\\u00g9"]', '["\\q"]', '["\t"]',
               '{"a"}', '{"a":1,}', '{1:2}', '{"a":x}']
        lines = "".join(f'{{"v":{value}}}\n' for value in good + bad)
        output = self.kgrep("--fields=v", "--output-format=json", "", stdin=lines.encode())[1]
        values = [json.loads(line)["v"] for line in output.splitlines()]
        self.assertEqual(values[:len(good)], [json.loads(value) for value in good])
        for text, value in zip(bad, values[len(good):], strict=True):
            self.assertIn(value, (text, None))

    def test_more_groups_and_values_than_one_thread_holds(self):
        self.write("a", "".join(f"ts={START + number % 120} g={number % 3} v={number * 7919 % 150001:040d}\n"
                                for number in range(300000)))
        wanted = [{"time": spell_time(START + 60 * minute), "g": str(group), "count": 50000,
                   "distinct": len({number * 7919 % 150001 for number in range(group, 300000, 3) if number % 120 // 60 == minute})}
                  for minute in range(2) for group in range(3)]
        for threads in ("-j1", "-j3"):
            output = self.kgrep(threads, "--histogram=1m", "--distinct=v", "--fields=g", "--output-format=json", "", "a")[1]
            self.assertEqual(list(map(json.loads, output.splitlines())), wanted)


class Lines(Logs):
    def numbers(self, rng, *arguments):
        return [int(number) for number in re.findall(r'\bn"?[:=] ?(\d+)', self.ask(rng, *arguments))]

    def test_sorting_is_stable_across_files(self):
        for seed in range(ROUNDS):
            rng = random.Random(seed)
            events = [event | {"time": event["ts"]} for event in self.write_logs(rng) if event["path"] != "a"]
            keys = draw_keys(rng, ["ms", "level", "user", "time"]) * (rng.random() < .9)
            top = rng.choice([None, 0, 1, 3, 40]) if keys else 5
            options = [f"--sort-by={key}" for key in keys] + [f"--top={top}"] * (top is not None)
            options += rng.choice([[], ["-n"], ["--pretty"], ["--record"], ["--color=always", "-h"]])
            self.assertEqual(self.numbers(rng, *options, "--where", "path!=a") if "--color=always" not in options else
                             self.numbers(rng, *options, "-v", r"path\W+a\b"),
                             [event["n"] for event in sort_stably(events, keys)[:top]], (seed, options))

    def test_the_top_of_a_large_file_is_that_of_the_whole_sort(self):
        events = random_events(random.Random(1), 40000)
        self.write("a", "".join(json.dumps(event) + "\n" for event in events))
        for key in ("-ms", "level", "-n"):
            output = self.kgrep("-j3", f"--sort-by={key}", "--top=700", "--fields=n", "", "a", env={"KGREP_CHUNK": "9000"})[1]
            self.assertEqual(list(map(int, output.split())), [event["n"] for event in sort_stably(events, [key])[:700]])

    def test_related_lines_share_a_value_with_a_selected_one(self):
        for seed in range(ROUNDS):
            rng = random.Random(seed)
            events = self.write_logs(rng)
            if seed % 2:
                self.assertEqual(self.kgrep("--index", "a", "b", env={"KGREP_CHUNK": "300"})[0], 0)
            options, is_chosen = rng.choice([
                (["--where", "level=error and path=a"], lambda event: (event["level"], event["path"]) == ("error", "a")),
                (["--until", f"@{START + 20}", "-e", ""], lambda event: event["ts"] < START + 20),
                (["-v", "-e", "info|debug|warn"], lambda event: event["level"] == "error")])
            ids = {event["id"] for event in events if is_chosen(event) and "id" in event}
            self.assertEqual(self.numbers(rng, "--related=id", *options),
                             [event["n"] for event in events if event.get("id") in ids], (seed, options))

    def test_pretty_lines_have_the_time_that_the_options_describe(self):
        lines = b'{"at":"01.05.24 10:00","ts":1000000000,"msg":"up"}\nts=1000000000 at="01.05.24 10:00" msg=up\n'
        for options in (["--time-field=at"], []):
            self.assertEqual(self.kgrep("--pretty", "--time-format=%d.%m.%y %H:%M", *options, "", stdin=lines)[1],
                             b"2024-05-01 10:00:00.000 up ts=1000000000\n" * 2, options)

    def test_pretty_lines_lose_nothing_and_colour_changes_no_text(self):
        def quoted(value):
            text = value if isinstance(value, str) else json.dumps(value)
            return json.dumps(text, ensure_ascii=False) if isinstance(value, str) and re.search('^$|[ "=]', text) else text

        rng = random.Random(1)
        lines, wanted = [], ""
        for number in range(500):
            values = rng.choices(["ann", "é 😀", 'q"', "", "a=b", 5, -2.5, True, None, [1, "a b"]], k=3)
            head = {"ts": START + number + .25, "level": rng.choice(LEVELS), "msg": rng.choice(["slow call", "ann é"])}
            head = {key: value for key, value in head.items() if rng.random() < .8}
            has_stack = rng.random() < .2
            event = {"a": values[0], **({"stack": "E\n at ann"} if has_stack else {}), **head,
                     "o": {"p": {"q": values[1]}, "r": values[2]}}
            lines.append(json.dumps(event, ensure_ascii=rng.random() < .5))
            words = [spell_time(START + number, " ")
                     + ".250"] * ("ts" in head) + [f"{head.get('level', '').upper():5}"] * ("level" in head)
            words += [head.get("msg")] * ("msg" in head) + [f"{key}={quoted(value)}" for key,
                                                            value in zip(["a", "o.p.q", "o.r"], values)]
            wanted += " ".join(words) + "\n  stack:\n    E\n     at ann" * has_stack + "\n"
        self.write("a", "\n".join(lines))
        self.assertEqual(self.ask(rng, "--pretty", "", operands=["a"]), wanted)
        coloured = self.ask(rng, "--pretty", "--color=always", "ann|$", operands=["a"])
        self.assertEqual(re.sub(r"\x1b\[[0-9;]*[mK]", "", coloured), wanted)
        self.assertEqual(len(re.findall(r"01;31m(\x1b\[K)?ann", coloured)), wanted.count("ann"))


class Following(Case):
    def test_an_interrupt_prints_the_whole_table_to_a_pipe(self):
        for options, wanted in ((["--tally", "--fields=a"], b"2\tx\n1\ty\n"), (["--distinct=a"], b"count\tdistinct\n3\t2\n"),
                                (["--sort-by=-a", "--top=2"], b"a=y\na=x\n")):
            # The second file's warning shows that the first has been read.
            self.write("log", "a=x\na=y\na=x\n")
            child = self.start("--follow", "-h", *options, "", "log", "missing",
                               preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
            self.assertIn(b"missing", child.stderr.readline())
            child.send_signal(signal.SIGINT)
            self.assertEqual(child.stdout.read(), wanted)
