"""--fuzzy, against a plain table of edit distances and against tre-agrep."""
import random
import re

from support import KLEENE, Case, needs, random_reader, rounds

ROUNDS = rounds(150)
LETTERS = "abcdé"
FAR = 99


def random_tree(rng, depth=0):
    """A pattern as ("set", letters), ("concat", parts), ("or", parts) or ("repeat", body, least, most)."""
    kind = rng.choice(["concat"] if depth == 0 else ["set"] * 5 + ["concat", "or", "repeat"] * (depth < 3))
    if kind == "set":
        return kind, "".join(rng.sample(LETTERS, rng.choice([1, 1, 1, 2])))
    if kind == "repeat":
        return kind, random_tree(rng, depth + 1), *rng.choice([(0, None), (1, None), (0, 1), (3, 3), (2, 4)])
    return kind, [random_tree(rng, depth + 1) for _ in range(rng.randrange(2, 8 if kind == "concat" else 4))]


def spell(tree):
    if tree[0] == "set":
        return f"[{tree[1]}]" if len(tree[1]) > 1 else tree[1]
    if tree[0] == "repeat":
        return f"({spell(tree[1])}){{{tree[2]},{tree[3] or ''}}}"
    return "(" + ("|" if tree[0] == "or" else "").join(map(spell, tree[1])) + ")"


def sample(rng, tree):
    if tree[0] in ("set", "or"):
        return rng.choice(tree[1]) if tree[0] == "set" else sample(rng, rng.choice(tree[1]))
    parts = tree[1] if tree[0] == "concat" else [tree[1]] * rng.randint(tree[2], tree[3] or 3)
    return "".join(sample(rng, part) for part in parts)


def random_line(rng, tree):
    letters = list(sample(rng, tree))[:40]
    for _ in range(rng.randrange(6)):
        at = rng.randrange(len(letters) + 1)
        letters[at:at + rng.randrange(2)] = rng.choices(LETTERS + "x ", k=rng.randrange(2))
    return rng.choice(["", "", "x ", "xx"]) + "".join(letters) + rng.choice(["", "", " x", "xx"])


def with_insertions(row):
    row = list(row)
    for at in range(1, len(row)):
        row[at] = min(row[at], row[at - 1] + 1)
    return row


def advance(tree, text, row):
    """From the edits needed to reach each place in the text, to those needed once the tree has been matched too."""
    if tree[0] == "set":
        return with_insertions([row[0] + 1] + [min(row[at + 1] + 1, row[at] + (letter not in tree[1])) for at,
                                               letter in enumerate(text)])
    if tree[0] == "or":
        return [min(costs) for costs in zip(*(advance(part, text, row) for part in tree[1]))]
    for part in tree[1] if tree[0] == "concat" else [tree[1]] * tree[2]:
        row = advance(part, text, row)
    for _ in range(0 if tree[0] == "concat" else (tree[3] or FAR) - tree[2]):
        row, before = list(map(min, row, advance(tree[1], text, row))), row
        if row == before:
            break
    return row


def distance(tree, text, option=""):
    """The fewest edits in any match."""
    def is_edge(at):
        return not option or not 0 <= at < len(text) or (option == "-w" and text[at] == " ")

    row = advance(tree, text, with_insertions([0 if is_edge(at - 1) else FAR for at in range(len(text) + 1)]))
    return min(cost for at, cost in enumerate(row) if is_edge(at))


def closest(tree, text, edits):
    """The matches that are shown: by edits, then leftmost, then longest, from each start in the text that is left."""
    best = []
    for start in range(len(text)):
        row = advance(tree, text[start:], with_insertions([0] + [FAR] * (len(text) - start)))
        cost, length = min((cost, -length) for length, cost in enumerate(row))
        best += [(cost, start, start - length)] * (cost <= edits and length < 0)
    if not best:
        return []
    _, start, end = min(best)
    return closest(tree, text[:start], edits) + [text[start:end]] + closest(tree, text[end:], edits)


class Fuzzy(Case):
    def test_lines_are_those_of_a_table_of_edit_distances(self):
        for seed in range(ROUNDS):
            rng = random.Random(seed)
            trees = [random_tree(rng) for _ in range(rng.choice([1, 1, 3]))]
            edits, option = rng.randint(1, 4), rng.choice(["", "", "-w", "-x"])
            lines = [random_line(rng, rng.choice(trees)) for _ in range(25)]
            wanted = "".join(line + "\n" for line in lines if min(distance(tree, line, option) for tree in trees) <= edits)
            copies = rng.choice([1, 1, 200])  # enough for the techniques
            folds, ending = rng.random() < .3, rng.choice(["\n", "\n", "\r\n"])
            text = "".join(line + ending for line in lines) * copies
            self.write("f", text.upper() if folds else text)
            options, variables = random_reader(rng) if copies == 1 else ([], {})
            variables |= rng.choice([{}, {}, {"KGREP_ENGINE": rng.choice(["nfa", "lazy", "minimal"])}, {"KGREP_PLAN": "bitstreams"}])
            if seed % 4 == 0:
                self.kgrep("--index", "f", env={"KGREP_CHUNK": "60"})
            options += [f"--fuzzy={edits}", *option.split(), *["-i"] * folds, rng.choice(["--color=always", "--color=never"])]
            output = self.kgrep(*options, *(f"-e{spell(tree)}" for tree in trees), "f", env=variables)[1].decode()
            self.assertEqual(re.sub(r"\x1b\[[0-9;]*[mK]|\r", "", output).lower(), wanted * copies, (seed, options, variables))

    def test_of_matches_that_overlap_the_closest_is_shown(self):
        for seed in range(ROUNDS // 3):
            rng = random.Random(seed)
            tree, edits = random_tree(rng, 0), rng.randint(1, 3)
            lines = [(random_line(rng, tree) + random_line(rng, tree))[:24] for _ in range(4)]
            output = self.kgrep("-o", f"--fuzzy={edits}", spell(tree), stdin="\n".join(lines).encode())[1]
            self.assertEqual(output.decode().splitlines(), [match for line in lines for match in closest(tree, line, edits)], seed)

    @needs("tre-agrep")
    def test_strings_and_classes_select_what_tre_agrep_does(self):
        for seed in range(ROUNDS // 3):
            rng = random.Random(seed)
            tree = "concat", [("set", "".join(rng.sample("abcd", rng.choice([1, 1, 2])))) for _ in range(rng.randrange(5, 14))]
            self.write("f", "".join("x" + random_line(rng, tree).replace("é", "e") + "x\n" for _ in range(200)))
            edits = rng.randint(1, 4)
            self.assertEqual(self.kgrep(f"--fuzzy={edits}", spell(tree), "f"),
                             self.call(["tre-agrep", f"-{edits}", spell(tree), "f"]), seed)

    def test_kleene_accepts_the_same_strings(self):
        for seed in range(ROUNDS // 3):
            rng = random.Random(seed)
            tree, edits = random_tree(rng, 1), rng.randint(1, 2)
            text = random_line(rng, tree)
            pattern = rng.choice(["%s", "^%s$"]) % spell(tree)
            self.assertEqual(self.call([KLEENE, "accepts", f"--fuzzy={edits}", pattern, text])[0], distance(tree, text, "-x") > edits,
                             seed)

    def test_a_long_line_takes_a_linear_time(self):
        self.write("f", "ab " * 300000)
        self.assertEqual(self.kgrep("--count-matches", "--fuzzy=1", "abc|abc.*zzz", "f")[1], b"300000\n")
