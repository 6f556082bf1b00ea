"""Which files of a tree are searched: ignore files against git, and globs and types against ripgrep."""
import os
import random
import shutil

from support import Case, needs, rounds

GIT, RG = shutil.which("git"), shutil.which(os.environ.get("RG", "rg"))
NAMES = ["a", "b", "ab", "a.c", "b.c", "a.o", "A.C", ".h", "a b", "a ", "#a", "!a", "é", "[a]", "a*", "a\\b", "-", "a.py"]
PARTS = ["a", "b", "ab", "*", "*", "**", "**", "?", "??", "*.c", "a*", "*b*", "*.[co]", "[!a]", "[a-b]", "[^b]*", "[[:alpha:]]",
         "[[:upper:]]*", "[]a-]", "[a", "[[:no:]]", "a b", "a\\ ", "\\#a", "\\!a", "#a", "é", "\\[a]", "a\\*", "a\\\\b", ".*", "a\\",
         "**b"]


def random_rule(rng, parts):
    path = "/".join(rng.choices(parts, k=rng.choice([1, 1, 1, 2, 2, 3, 4])))
    return rng.choice(["", "", "!"]) + rng.choice(["", "", "", "/"]) + path + rng.choice(["", "", "", "/"])


class Tree(Case):
    def grow(self, rng, top, depth=0):
        """Returns its folders."""
        top.mkdir()
        folders = [top]
        for name in rng.sample(NAMES, rng.randint(2, 7)):
            if depth < 3 and rng.random() < 0.35:
                folders += self.grow(rng, top / name, depth + 1)
            else:
                (top / name).write_text("x\n")
        return folders

    def listed(self, *arguments, env=None):
        status, output, messages = self.kgrep("--files", "-Z", *arguments, env=env)
        self.assertEqual((status, messages), (0 if output else 1, b""))
        return output.decode().split("\0")[:-1]


@needs("git")
class IgnoreFiles(Tree):
    def setUp(self):
        super().setUp()
        self.env = {"HOME": str(self.folder), "XDG_CONFIG_HOME": "", "GIT_CONFIG_NOSYSTEM": "1"}

    def git(self, *arguments):
        status, output, messages = self.call([GIT, "-c", "user.name=t", "-c", "user.email=t@localhost", *map(str, arguments)],
                                             env=self.env)
        self.assertEqual(status, 0, messages)
        return output.decode()

    def test_random_trees_and_rules(self):
        rng = random.Random(3)
        for number in range(rounds(80)):
            top = self.folder / str(number)
            folders = self.grow(rng, top)
            self.git("init", "-q", top)
            files = [folder / ".gitignore" for folder in folders if rng.random() < 0.5]
            files += [top / ".git/info/exclude", self.folder / ".config/git/ignore", self.folder / "chosen"]
            for path in files:
                rules = [random_rule(rng, PARTS) + rng.choice(["", "", "", "  ", "\r"]) for _ in range(rng.randrange(6))]
                self.write(path, rng.choice(["", "", "\ufeff"]) + "\n".join(rules) + rng.choice(["", "\n"]))
            self.write(".gitconfig", rng.choice(["", '[Core]\n\texcludesfile = "~/chosen" ; a comment\n']))
            kept = self.git("-C", top, "ls-files", "-z", "--others", "--exclude-standard").split("\0")[:-1]
            wanted = sorted((f"{number}/{path}" for path in kept), key=lambda path: path.encode().split(b"/"))
            rules = {str(path): path.read_text() for path in files}
            self.assertEqual(self.listed("--ignore-files", f"-j{rng.randint(1, 4)}", str(number), env=self.env), wanted, rules)
            if wanted:
                inner = os.path.dirname(rng.choice(wanted))
                self.assertEqual(self.listed("--ignore-files", inner, env=self.env),
                                 [path for path in wanted if path.startswith(inner + "/")], rules)

    def test_a_repository_inside_another_has_its_own_rules_but_ignore_reaches_into_it(self):
        self.git("init", "-q", "outer/inner")
        self.git("init", "-q", "outer")
        for name, text in {".gitignore": "*.a\n*.c\n", ".ignore": "*.b\n!*.c\n.*\n", "inner/.gitignore": "*.d\n"}.items():
            self.write(f"outer/{name}", text)
        for letter in "abcd":
            self.write(f"outer/x.{letter}", "")
            self.write(f"outer/inner/x.{letter}", "")
        self.assertEqual(self.listed("--ignore-files", "outer", env=self.env),
                         ["outer/inner/x.a", "outer/inner/x.c", "outer/x.c", "outer/x.d"])

    def test_a_second_working_tree_shares_the_excludes_and_the_settings(self):
        self.git("init", "-q", "first")
        self.git("-C", "first", "commit", "-q", "--allow-empty", "-m", "x")
        self.git("-C", "first", "worktree", "add", "-q", "../second")
        self.git("-C", "first", "config", "core.ignoreCase", "true")
        self.git("-C", "first", "config", "include.path", "../../more")
        self.write("more", f"[core]\nexcludesFile = {self.folder}/global\n")
        self.write("global", "b\n")
        self.write("first/.git/info/exclude", "[a]\n")
        for name in "ABC":
            self.write(f"second/{name}", "")
        self.assertEqual(self.listed("--ignore-files", "second", env=self.env), ["second/C"])

    def test_an_operand_is_searched_whatever_the_rules_say(self):
        self.write(".git/HEAD", "")
        self.write(".gitignore", "build\n*.o\n")
        for name in "build/a", "build/b.o":
            self.write(name, "x\n")
        self.assertEqual(self.kgrep("--ignore-files", "-l", "x", "build", "build/b.o", env=self.env),
                         (0, b"build/a\nbuild/b.o\n", b""))

    def test_a_rule_with_many_stars_is_quick(self):
        self.write(".gitignore", "*a" * 50 + "*b*\n" + "**/a/" * 30 + "**/b*\n")
        deep = "a/" * 60 + "a" * 200
        self.write(deep, "")
        self.assertEqual(self.listed("--ignore-files", env=self.env), [".gitignore", deep])


class Globs(Tree):
    @needs("ripgrep", found=bool(RG))
    def test_random_globs_and_types(self):
        rng = random.Random(4)
        parts = ["a", "b", "*", "**", "?", "*.c", "a*", "*.[co]", "*.{c,py}", "{a,ab}", "top"]
        for _ in range(rounds(120)):
            shutil.rmtree(self.folder / "top", ignore_errors=True)
            self.grow(rng, self.folder / "top")
            options = [f"--glob={random_rule(rng, parts)}" for _ in range(rng.randrange(4))]
            options += [rng.choice(["--type=", "--type-not="]) + name for name in rng.sample(["c", "py"], rng.randrange(3))]
            options += rng.choice([[], ["top"], ["./top"], [f"{self.folder}/top"]])
            with open(os.devnull) as nothing:
                wanted = self.call([RG, "--no-config", "-uu", "--files", "-0", *options], stdin=nothing)[1].decode().split("\0")[:-1]
            self.assertEqual(sorted(self.listed(*options)), sorted(wanted), options)

    def test_every_type_that_is_listed_can_be_used(self):
        types = dict(line.split(": ") for line in self.kgrep("--type-list")[1].decode().splitlines())
        self.assertEqual(list(types), sorted(types))
        for name in "a.log", "a.log.2.gz", "a.rs", "unknown":
            self.write(name, "")
        self.assertEqual(self.listed("-t", "log"), ["a.log", "a.log.2.gz"])
        self.assertEqual(self.listed(*(f"--type-not={name}" for name in types)), ["unknown"])
        self.assertEqual(self.listed("--type-not=all"), ["unknown"])


class LargeTree(Case):
    def test_any_number_of_threads_gives_name_order(self):
        rng = random.Random(5)
        paths = sorted({tuple(rng.choices("abcdef", k=rng.randint(1, 5))) + (f"{i}.txt",) for i in range(3000)})
        wanted = []
        for parts in paths:
            lines = [f"{rng.choice(['hit', 'miss'])} {i}"
                     for i in range(rng.choice([0, 1, 3, 3, 64, 9000 if rng.random() < 0.03 else 2]))]
            self.write("/".join(parts), "\n".join(lines) + rng.choice(["", "\n", "\n"]))
            wanted += [f"{'/'.join(parts)}:{i + 1}:{line}\n" for i, line in enumerate(lines) if "hit" in line]
        for threads in 1, 2, 8:
            self.assertTrue(self.kgrep("-rn", f"-j{threads}", "hit") == (0, "".join(wanted).encode(), b""), threads)
        self.assertEqual(self.kgrep("-rq", "-j8", "hit"), (0, b"", b""))

    def test_small_files_are_read_by_every_rule(self):
        texts = {"a": b"\xef\xbb\xbfhit\n", "b": b"x" + bytes(40) + b"hit\n", "c": b"x\n\xef\xbb\xbfhit\r\n",
                 "d": "hit\n".encode("utf-16-be"), "e": b"\0\1hit\n"}
        for name, text in texts.items():
            self.write(f"t/{name}", text)
        for mode in ["-nbx"], ["--gnu", "-nb"], ["--last", "1", "-n"]:
            self.assertEqual(self.kgrep(*mode, "-r", "hit", "t"), self.kgrep(*mode, "hit", *(f"t/{name}" for name in texts)))
