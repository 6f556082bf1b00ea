"""What reaches a terminal, and that any bytes come out as valid JSON and DOT."""
import base64
import fcntl
import json
import os
import pty
import random
import re
import select
import signal
import struct
import termios
import tty

from support import KLEENE, Case, needs

HOSTILE = b"hit \x1b]0;title\x07 \x1b[2J \x1b[1mbold\x1b[0m \xc2\x9b6n \x9b \r\x08 \"\\ \xff\r\n"


class Terminal(Case):
    def on_terminal(self, *arguments, columns=80, streams=("stdout", "stderr"), **more):
        master, slave = pty.openpty()
        self.addCleanup(os.close, master)
        tty.setraw(slave)
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("4H", 24, columns, 0, 0))
        # A test run in the background inherits an ignored SIGINT, which kgrep would rightly keep.
        child = self.start(*arguments, **{stream: slave for stream in streams}, **more,
                           preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        os.close(slave)
        return child, master

    def read_until(self, master, wanted=None):
        seen = b""
        while not (wanted and wanted in seen):
            self.assertTrue(select.select([master], [], [], 30)[0])
            try:
                seen += os.read(master, 1 << 16)
            except OSError:
                break
        return seen

    def screen(self, *arguments, **more):
        return self.read_until(self.on_terminal(*arguments, **more)[1])

    def test_summaries_are_aligned_and_counts_have_bars(self):
        self.write("f", "op=get ms=5\n" * 10 + "op=é ms=1500\n" + "op=/a/very/long/path/indeed\x7f ms=7\n")
        self.assertEqual(self.screen("--tally", "--fields=ms", "", "f", columns=32).decode(),
                         "10 83.3% ████ 5\n 1  8.3% ▍    1500\n 1  8.3% ▍    7\n")
        self.assertEqual(self.screen("--templates", "get", "f", columns=32).decode(), "10  100% ████ op=get ms=<*>\n")
        self.assertEqual(self.screen("--summary=ms", "--fields=op", "", "f", columns=60).decode().splitlines(), [
            "op           count   min   p50   p90   p99   max  mean   sum",
            "get             10     5     5     5     5     5     5    50",
            "/a/very/long/path/indeed\\x7f",
            "                 1     7     7     7     7     7     7     7",
            "é                1  1500  1500  1500  1500  1500  1500  1500"])

    def test_a_lone_file_needs_no_pattern_and_one_taken_for_a_pattern_draws_a_warning(self):
        self.write("f", "a\nf\n")
        everything = ("stdin", "stdout", "stderr")
        self.assertEqual(self.screen("--last=5", "-h", "f", streams=everything), b"a\nf\n")
        for arguments, wanted in ((["f", "f"], b"1\n"), (["-rh", "f"], b"1\n")):
            self.assertEqual(self.screen("--last=5", "-c", *arguments, streams=everything),
                             b"kgrep: warning: 'f' names a file, but is taken for the pattern; "
                             b"to match every line, put '' before it\n" + wanted)
        self.assertEqual(self.screen("-c", "f", "f", streams=everything), b"1\n")
        self.assertEqual(self.kgrep("--last=5", "f", stdin=b"fog\n")[:2], (0, b"fog\n"))

    def test_neither_a_line_nor_a_name_drives_it(self):
        self.write("t/a\x1b[2J\nb", HOSTILE)
        for options in ("-r", "-rl", "-rc", "-ro", "-r --tally", "-r --json", "-r --max-columns=30", "-r --color=never"):
            shown = self.screen(*options.split(), "-a", "hit.*", "t", "missing\x07")
            self.assertNotRegex(re.sub(rb"\x1b\[[0-9;]*m|\x1b\[K|\r\n", b"", shown), rb"[\x00-\x08\x0b-\x1f\x9b]", options)
        self.assertIn(b"\x1b[1mbold\x1b[0m", self.screen("-rah", "hit", "t"))
        self.assertEqual(self.screen("--gnu", "-rah", "hit", "t"), HOSTILE)

    def test_colour_is_for_terminals_that_want_it(self):
        self.write("f", "a hit\n")
        self.assertEqual(self.screen("hit", "f"), b"a \x1b[01;31m\x1b[Khit\x1b[m\x1b[K\n")
        for variables in ({"NO_COLOR": "1"}, {"TERM": "dumb"}):
            self.assertEqual(self.screen("hit", "f", env=variables), b"a hit\n")

    def test_a_histogram_fits_the_width(self):
        self.write("f", "2024-05-01 10:00:00 a\n" * 100 + "2024-05-01 10:02:00 a\n" * 25)
        self.assertEqual(self.screen("--histogram=1m", "a", "f", columns=50).decode(),
                         f"2024-05-01 10:00 100 {'█' * 28}\n2024-05-01 10:01   0\n2024-05-01 10:02  25 {'█' * 7}\n")
        self.assertEqual(self.screen("--histogram=1m", "a", "f", columns=15, env={"LC_ALL": "C"}),
                         b"10:00 100 ####\n10:01   0\n10:02  25 #\n")
        self.assertEqual(self.screen("--histogram=1d", "a", "f", columns=18).decode(), "2024-05-01 125 ██\n")

    def test_stacked_bars_of_equal_totals_are_equal_and_have_a_legend(self):
        self.write("f", "".join(f"2024-05-01 10:0{minute}:00 k={key}\n" for minute, keys in ((0, "aaabbbccc"), (2, "aaaaaaaab"))
                                for key in keys))
        self.assertEqual(self.screen("--histogram=1m", "--fields=k", "", "f", columns=22, env={"NO_COLOR": "1"}).decode().splitlines(),
                         ["10:00 9 ███░░░░▓▓▓", "10:01 0", "10:02 9 █████████░", "█ a  ░ b  ▓ c"])

    def test_wide_characters_line_up_and_a_long_label_moves_only_its_own_row(self):
        self.write("f", "a=山田 b=1\n" * 3 + "a=e\u0301 b=2\n" * 2 + f"a={'x' * 21} b=3\n")
        self.assertEqual([line[15:] for line in self.screen("--tally", "--fields=a,b", "", "f", columns=40).decode().splitlines()],
                         ["田  1", "\u0301     2", "x" * 20 + "  3"])

    def test_a_tall_table_ends_with_a_hint(self):
        self.write("f", "".join(f"{number}\n" for number in range(30)))
        self.assertIn(b"30 rows; --top 15 shows only the first", self.screen("--tally", "", "f").splitlines()[-1])
        self.assertNotIn(b"--top", self.screen("--tally", "1", "f") + self.screen("--tally", "--top=29", "", "f"))

    def test_a_followed_table_is_redrawn_and_then_printed_whole(self):
        log = self.write("f", "".join(f"k{number}\n" for number in range(40)))
        child, master = self.on_terminal("--follow", "--tally", "", "f")
        self.assertNotIn(b"k9", self.read_until(master, b"more rows"))
        with log.open("a") as file:
            file.write("late\n" * 5)
        self.assertRegex(self.read_until(master, b"late"), rb"5 11\.1% \S+ late")
        child.send_signal(signal.SIGINT)
        self.assertIn(b"k9\n", self.read_until(master))
        self.assertEqual(child.wait(20), 0)

    def test_a_range_outside_the_files_is_told_what_they_cover(self):
        self.write("f", "2024-05-01 10:00:00 a\n2024-05-01 11:00:00 a\n")
        self.assertEqual(self.screen("--since=1h", "a", "f"),
                         b"kgrep: the range is after every line: the files cover 2024-05-01T10:00:00 to 2024-05-01T11:00:00\n")
        self.assertEqual(self.screen("--since=2024-05-01", "b", "f"), b"")

    def slow_search(self):
        """One that has a bar on its terminal, and is held up by output that nobody reads."""
        self.write("f", "a line\n" * 1500000)
        child, master = self.on_terminal("line", "f", streams=["stderr"], env={"KGREP_CHUNK": "20000"})
        while not select.select([master], [], [], 0.1)[0]:
            self.assertTrue(child.stdout.read(1 << 16))
        return child, master

    def test_the_progress_bar_is_erased_at_the_end(self):
        child, master = self.slow_search()
        child.stdout.read()
        shown = self.read_until(master)
        self.assertRegex(shown, rb"^\r\[#*\.*\] +\d+% of 10 MiB")
        self.assertTrue(shown.endswith(b"\r\x1b[K"))

    def test_an_interrupt_leaves_it_clean(self):
        child, master = self.slow_search()
        child.send_signal(signal.SIGINT)
        self.assertTrue(self.read_until(master).endswith(b"\r\x1b[K"))
        self.assertEqual(child.wait(20), -signal.SIGINT)
        child, master = self.on_terminal("hit")
        child.stdin.write(b"hit\n")
        self.read_until(master, b"\n")
        child.send_signal(signal.SIGINT)
        self.assertEqual(self.read_until(master), b"\x1b[m")


class TextStaysText(Case):
    def test_json_holds_any_bytes(self):
        rng = random.Random(1)
        pieces = [bytes([byte]) for byte in range(256) if byte != 10] + ["é€😀\u0085".encode()] * 40
        lines = [b"x" + b"".join(rng.choices(pieces, k=rng.randrange(5))) + b"\n" for _ in range(3000)]
        name = b'\xff"\n\\'
        self.write(os.fsdecode(name), b"".join(lines))

        def content(data):
            return data["text"].encode() if "text" in data else base64.b64decode(data["bytes"], validate=True)

        output = self.kgrep("--json", "-aU", "--replace=<$0>", "^x.?", name)[1]
        found = [message["data"] for message in map(json.loads, output.decode().split("\n")[:-1])
                 if message["type"] == "match"]
        self.assertEqual([content(data["lines"]) for data in found], lines)
        self.assertEqual({content(data["path"]) for data in found}, {name})
        for data in found:
            match = data["submatches"][0]
            self.assertEqual(content(match["replacement"]), b"<%s>" % content(data["lines"])[:match["end"]])

    @needs("dot")
    def test_graphviz_takes_any_symbol_and_name(self):
        self.write("table", '   " \\ &\n->a"\\ &lt; a"\\ -\n*&lt; - - &lt;\n')
        for operand in ("@table", r'["\\<&]\x00|\x1b\x{2028}é', r"\w\W"):
            status, drawing, messages = self.call(["dot", "-Tsvg"], stdin=self.call([KLEENE, "nfa", "--dot", operand])[1])
            self.assertEqual((status, messages), (0, b""))
            self.assertTrue(operand != "@table" or b">&amp;lt;<" in drawing)
