"""--merge and --last with context, records, -m, a range of time and --json, against a simple model."""
import json
import random
from dataclasses import dataclass

from support import Case, random_reader, rounds
from test_model import START, stamp


@dataclass
class Unit:
    time: int
    number: int  # of its first line
    lines: list


def random_units(rng, count, records):
    """Times go back a little, so a range leaves holes."""
    now, number, units = START + rng.choice([0, 50]), 1, []
    share = rng.choice([0.02, 0.3, 0.9])
    for _ in range(count):
        now += rng.choice([0, 0, 1, 3])
        time = now - rng.choice([0, 0, 0, 9])
        lines = [f"{stamp(time)} {'hit' if rng.random() < share else 'other'} and some more words"]
        lines += [f"\tat {'hit' if rng.random() < share / 4 else 'x'}" for _ in range(rng.choice([0, 0, 2]))]
        for own in [lines] if records else [[line] for line in lines]:
            units.append(Unit(time, number, own))
            number += len(own)
    return units


def interleave(queues):
    """Each queue keeps its order. Its items start with the time that places them, and ties go by the queues' order."""
    places, result = [0] * len(queues), []
    while heads := [(queue[at][0], index) for index, (queue, at) in enumerate(zip(queues, places)) if at < len(queue)]:
        index = min(heads)[1]
        result.append((index, queues[index][places[index]]))
        places[index] += 1
    return result


class Query:
    def __init__(self, rng, size):
        self.merges, self.records, self.json = rng.random() < 0.75, rng.random() < 0.3, rng.random() < 0.25
        self.last = rng.choice([None, None, 1, 4, size // 5] if self.merges else [0, 1, 4, size // 5])
        self.most = rng.choice([None, None, 1, 3, size // 9 + 1])
        self.context = rng.choice([None, (0, 0), (2, 0), (0, 2), (3, 5)])
        self.since = rng.choice([None, None, START + rng.randrange(size + 1)])

    def arguments(self):
        return ["-Hn", *["--merge"] * self.merges, *["--record"] * self.records, *["--json"] * self.json,
                *[f"--last={self.last}"] * (self.last is not None), *[f"-m{self.most}"] * (self.most is not None),
                *([f"-B{self.context[0]}", f"-A{self.context[1]}"] if self.context else []),
                *[f"--since=@{self.since}"] * (self.since is not None), "hit"]

    def in_range(self, unit):
        return self.since is None or unit.time >= self.since

    def select(self, logs):
        chosen = [[at for at, unit in enumerate(units) if self.in_range(unit) and "hit" in "".join(unit.lines)] for units in logs]
        if self.last is not None:
            chosen = [own[max(len(own) - self.last, 0):] for own in chosen]
        if self.last is not None and self.merges:
            order = interleave([[(units[at].time, at) for at in own] for units, own in zip(logs, chosen)])
            chosen = [[item[1] for index, item in order[max(len(order) - self.last, 0):] if index == file]
                      for file in range(len(logs))]
        return [own[:self.most] for own in chosen]

    def show(self, units, chosen):
        """Each unit that is shown: the time that places it, the unit, whether it is selected, and whether it opens a group."""
        before, after = self.context or (0, 0)
        owed = {near for at in chosen for near in range(at + 1, at + after + 1)}
        leading = {near: at for at in reversed(chosen) for near in range(at - before, at + 1)}
        shown = {at for at in owed | set(leading) if 0 <= at < len(units) and self.in_range(units[at])}
        chosen = set(chosen)
        return [(units[at].time if at in chosen else 0 if at - 1 in shown else units[at if at in owed else leading[at]].time,
                 units[at], at in chosen, at - 1 not in shown) for at in sorted(shown)]

    def answer(self, logs):
        queues = [self.show(units, chosen) for units, chosen in zip(logs, self.select(logs))]
        order = interleave(queues) if self.merges else [(index, item) for index, queue in enumerate(queues) for item in queue]
        lines, previous, begun = [], None, set()
        for index, (_, unit, is_selected, opens) in order:
            if self.json and not self.merges and previous not in (None, index):
                lines.append(f"end f{previous}")
            lines += [f"begin f{index}"] * (self.json and index not in begun)
            lines += ["--"] * bool(self.context and not self.json and previous is not None and (opens or previous != index))
            mark = ":" if is_selected else "-"
            lines += [f"f{index}{mark}{unit.number + at}{mark}{line}" for at, line in enumerate(unit.lines)]
            previous = index
            begun.add(index)
        return lines + [f"end f{index}" for index in sorted(begun) if self.json and (self.merges or index == previous)]


def as_lines(messages):
    for message in map(json.loads, messages[:-1]):
        data, mark = message["data"], ":" if message["type"] == "match" else "-"
        name = data["path"]["text"]
        yield (f"{name}{mark}{data['line_number']}{mark}{data['lines']['text'][:-1]}" if "lines" in data
               else f"{message['type']} {name}")


class AgainstTheModel(Case):
    def check(self, seed, sizes, chunks):
        rng = random.Random(seed)
        query = Query(rng, max(sizes))
        logs = [random_units(rng, size, query.records) for size in sizes]
        texts = ["".join(line + "\n" for unit in units for line in unit.lines).encode() for units in logs]
        wanted = query.answer(logs)
        for _ in range(2):
            options, variables = random_reader(rng)
            piped = rng.choice([None, 0])
            names = ["-" if index == piped else self.write(f"f{index}", text).name for index, text in enumerate(texts)]
            _, output, messages = self.kgrep(*options, "--label=f0", *query.arguments(), *names, stdin=texts[0],
                                             env=variables if chunks else {})
            lines = output.decode().splitlines()
            self.assertEqual(messages, b"")
            self.assertTrue((list(as_lines(lines)) if query.json else lines) == wanted, (seed, options, variables, query.arguments()))

    def test_small_files_in_small_chunks(self):
        for seed in range(rounds(400)):
            self.check(seed, random.Random(seed).choices([1, 6, 40], k=1 + seed % 4), True)

    def test_megabytes(self):
        for seed in range(rounds(16)):
            self.check(seed, [3, 30000, 20000], False)

    def test_a_file_whose_times_go_back_by_over_a_minute_is_told_of_once(self):
        for name, seconds in (("near", [100, 70, 40, 200]), ("far", [100, 70, 39, 0, 200, 0])):
            self.write(name, "".join(stamp(START + second) + "\n" for second in seconds))
        for options in ([], ["--last=8"]):
            self.assertEqual(self.kgrep("--merge", *options, "", "near", "far")[2],
                             b"kgrep: far: warning: its times go back, and --merge keeps each file's own order; "
                             b"--sort-by time orders every line\n")
