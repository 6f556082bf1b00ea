"""Runs transcripts: those in tests/transcripts, and the examples in the README, doc/ and the manual pages.

A command starts with "$ " and goes on in lines that start with "> ". The lines after it are its output and
its messages; a line of "..." stands for any number of lines. Its status must be 0, unless a last line
such as "[2]" says otherwise, or in the docs a comment such as "# status 2". Each file has one folder, with corpora/ and
doc/ in it, and the sample logs.
"""
import re
import shutil
import subprocess

from support import ENVIRONMENT, ROOT, Case, reads

TOOLS = {"jq": "jq", "dot": "dot -", "vim": "vim ", "fzf": "fzf", "less": "less ", "zstd": "zstd", "lz4": "lz4", "git": "git ",
         "/usr/bin/time": "/usr/bin/time"}


def commands(text):
    for block in re.split(r"^\$ ", text, flags=re.M)[1:]:
        first, rest = block.split("\n", 1)
        more = re.match(r"(> .*\n)*", rest)[0]
        output = re.sub(r"\n*(^## .*\n)*\Z", "", rest[len(more):], flags=re.M)
        yield first + "\n" + re.sub(r"^> ", "", more, flags=re.M), output


def examples(path):
    text = path.read_text()
    if path.suffix == ".md":
        return "".join(re.findall(r"^```console\n(.*?)^```", text, flags=re.M | re.S))
    if path.suffix == ".1":
        shown = "".join(re.findall(r"^\.Bd -literal.*?\n(\$ .*?)^\.Ed", text, flags=re.M | re.S))
        return shown.replace("\\&", "").replace("\\e", "\\")
    return text


class Transcripts(Case):
    def play(self, path):
        for name in ("corpora", "doc"):
            (self.folder / name).symlink_to(ROOT / name)
        for name in ("app.log", "app.json", "access.log"):
            shutil.copy(ROOT / "corpora" / name, self.folder)
        for command, wanted in commands(examples(path)):
            if missing := [tool for tool, use in TOOLS.items() if use in command and not shutil.which(tool)]:
                self.skipTest(f"missing: {missing[0]}")
            if ("gzip" in command or ".gz" in command) and not (reads("ISAL") or reads("ZLIB")):
                self.skipTest("this build reads no gzip")
            # ./dev run only builds the program first, which has been done.
            script = command.replace("./dev run", "kgrep")
            done = subprocess.run(["bash", "-c", script], cwd=self.folder, env=ENVIRONMENT, stdin=subprocess.DEVNULL,
                                  stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=60)
            found = done.stdout.decode(errors="backslashreplace").rstrip("\n")
            if done.returncode != int((re.findall(r"# status (\d)", command) or [0])[0]):
                found += "\n" * bool(found) + f"[{done.returncode}]"
            pattern = "".join("(.*\n)*" if line == "..." else re.escape(line) + "\n" for line in wanted.split("\n"))
            with self.subTest(command):
                if not re.fullmatch(pattern, found + "\n"):
                    self.assertEqual(found.split("\n"), wanted.split("\n"))


for source in [*ROOT.glob("tests/transcripts/*.txt"), ROOT / "README.md", *ROOT.glob("doc/*.md"), *ROOT.glob("doc/*.1")]:
    if any(commands(examples(source))):
        setattr(Transcripts, "test_" + source.name.replace(".", "_"), lambda self, path=source: self.play(path))
