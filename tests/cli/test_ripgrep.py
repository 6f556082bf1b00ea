"""The options that are taken from ripgrep, against the installed one."""
import os
import random
import shutil

from support import Case, needs, random_reader, rounds, without_idle_warnings

RG = shutil.which(os.environ.get("RG", "rg"))
WORDS = ["error", "Error", "ERROR", "ab", "é", "x1", "É", ""]
PATTERNS = ["error", "Error", r"\Srror", "ab|x1", "é", "É", r"[a-e]r+", "[E]rror", r"\w+1", r"\x45rror", "^", r"\d$", "nowhere"]


@needs("ripgrep", found=bool(RG))
class LikeRipgrep(Case):
    def agree(self, rng, options, pattern, operands):
        theirs = [{"-h": "-I", "-Z": "-0"}.get(option, option) for option in options]
        wanted = self.call([RG, "--no-config", "-j1", *theirs, "-e", pattern, *operands])
        reader, env = random_reader(rng)
        status, output, messages = self.kgrep(*options, *reader, "-e", pattern, *operands, env=env)
        self.assertEqual((status, output, without_idle_warnings(messages)), wanted, (options, pattern, operands))

    def write_files(self, rng):
        for name in "abc":
            self.write(name, "".join(" ".join(rng.choices(WORDS, k=rng.randrange(5))) + "\n" for _ in range(rng.randrange(12))))

    def test_how_lines_are_shown(self):
        rng = random.Random(9)
        for _ in range(rounds(400)):
            self.write_files(rng)
            pattern = rng.choice(PATTERNS)
            options = rng.sample(["-S", "--column", "--vimgrep", "--heading", "-n", "-b", "-Z", "-w"], rng.randrange(4))
            options += rng.choice([[], [], ["-H"], ["-h"], ["-i", "-S"], ["-S", "-i"], ["-i", "--case-sensitive"]])
            options += rng.choice([[], [], ["--trim"], ["--no-heading", "--hidden"], [] if "--vimgrep" in options
                                   else ["--no-column"]])
            options += rng.choice([[], [], ["--passthru"], ["-C1"], ["--passthru", "-A1"], ["-B1", "--passthru"], ["--count-matches"],
                                   ["-v"], ["-m1"]])
            # The two differ by design on these: grep's -o has no context and no empty matches.
            if pattern != "^" and not {"-C1", "-A1", "-v"} & set(options):
                options += rng.choice([[], [], ["-o"], [] if "-b" in options else ["--replace=<$0>"]])
            # With no names there are no headings, but ripgrep still parts the files.
            if pattern == "^" and "-w" in options or {"--heading", "-h"} <= set(options):
                continue
            self.agree(rng, options, pattern, rng.choice([["a"], ["a", "b", "c"], ["a", "a"]]))

    def test_matches_across_lines(self):
        rng = random.Random(10)
        for _ in range(rounds(150)):
            self.write_files(rng)
            options = rng.choice([[], ["-o"], ["-C1"], ["--count-matches"], ["--passthru"], ["--heading"]]) + rng.choice([[], ["-n"]])
            self.agree(rng, ["--multiline", *options], rng.choice([r"ab\s+\w+", r"(?s)x1.*?é", r"r\n.", r"1$\n^.+"]), ["a", "b"])
