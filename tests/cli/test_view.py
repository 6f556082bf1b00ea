"""kgrep-view, in tmux and on a bare terminal."""
import fcntl
import gzip
import json
import os
import pty
import random
import re
import select
import shutil
import signal
import struct
import subprocess
import termios
import time
import unittest

from support import BUILD, ENVIRONMENT, ROOT, SCALE, Case, needs

VIEW = BUILD / "kgrep-view"
is_built = unittest.skipUnless(VIEW.exists(), "kgrep-view was left out")


def event(number, level="info", **more):
    return json.dumps({"ts": 1714557600 + number, "level": level, "msg": f"job {number} ended", **more}, ensure_ascii=False) + "\n"


def wait_until(holds, patience=30):
    deadline = time.monotonic() + patience
    while not (result := holds()) and time.monotonic() < deadline:
        time.sleep(0.03)
    return result


@is_built
@needs("tmux")
class InTmux(Case):
    def tmux(self, *words):
        return self.call(["tmux", "-u", "-f", os.devnull, "-S", self.folder / "socket", *words],
                         env={"SHELL": shutil.which("bash"), "TMPDIR": str(self.folder)})[1].decode()

    def open(self, command, columns=100, rows=24):
        self.tmux("new-session", "-d", "-x", str(columns), "-y", str(rows), f"{command} >command 2>messages; echo $? >status; cat")
        self.addCleanup(self.tmux, "kill-server")

    def sees(self, pattern, *keys):
        """Sends the keys, and waits for a screen that matches."""
        if keys:
            self.tmux("send-keys", *keys)
        found = wait_until(lambda: re.search(pattern, self.tmux("capture-pane", "-p"), re.M))
        self.assertTrue(found, f"{pattern}\n{self.tmux('capture-pane', '-p')}")
        return found

    def sees_count(self, count, *keys):
        return self.sees(rf"^ {count:,} lines?(  |$|, following)", *keys).string

    def leave(self):
        """What the command that it prints selects."""
        self.tmux("send-keys", "Escape")
        self.assertTrue(wait_until(lambda: (self.folder / "status").exists() and (self.folder / "status").read_text()))
        self.assertEqual([(self.folder / name).read_text() for name in ("status", "messages")], ["0\n", ""])
        return self.call(["bash", "command"])[1].decode()

    def test_typing_narrows_a_fault_keeps_the_result_and_the_command_selects_it(self):
        lines = [event(number, "error" if number % 7 == 0 else "info", who="it's 山田") for number in range(3000)]
        self.write("a b.json", "".join(lines))
        self.open("kgrep-view 'a b.json'", columns=80)
        self.assertIn("2024-05-01 10:00:01.000 INFO  job 1 ended who=\"it's 山田\"", self.sees_count(3000))
        self.sees_count(300, "5 .*it's 山")
        self.sees(r"山\( +Unmatched(.*\n)+ 300 lines", "(")
        self.sees(r"where> level> +a value is missing", "BSpace", "Tab", "level>")
        shown = self.sees_count(43, "=warn")
        self.assertIn('{"ts": 1714557635', self.sees("as stored", "F2").string)
        self.sees("Esc leave", "Escape")
        selected = self.leave()
        self.assertEqual(selected, "".join(lines[35::70]))
        self.assertEqual(re.findall(r"job (\d+)", shown), re.findall(r"job (\d+)", selected)[:16])

    def test_it_moves_anywhere_in_a_folder_of_compressed_logs(self):
        for part in range(4):
            self.write(f"logs/{part}.gz", gzip.compress("".join(map(event, range(5000 * part, 5000 * part + 5000))).encode()))
        self.open("kgrep-view logs")
        self.sees_count(20000)
        self.sees(r"^▌ logs/3.gz .*job 19999 ", "End")
        self.sees(r"^▌ .*job 18399 ", *["PageUp"] * 100)
        self.sees(r"logs/3.gz, line 3400\n(.*\n)+.*job 18398 .*\n▌ .*job 18399 .*\n.*job 18400 ", "Enter")
        self.sees("Esc leave", "Escape")
        self.sees(r"^▌ .*job 1600 ", "Home", *["PageDown"] * 100)
        self.assertEqual(self.leave().count("\n"), 20000)

    def test_enter_narrows_to_a_value_a_template_and_a_time_and_escape_undoes_each(self):
        self.write("f", "".join(event(number, who='a "b"' if number % 3 else "c") if number % 4
                                else event(number, "warn", msg="disk (full)")
                                for number in range(120)))
        self.open("kgrep-view f")
        self.sees_count(120)
        self.sees(r"level  in 120\n▌ +90  info\n +30  warn\n(.*\n)*  who  in 90\n +60  a \"b\"", "F4")
        self.sees(r"▌ +60  a", "Down", "Down")
        self.sees_count(60, "Enter")
        self.sees("10:00:00 to 10:00:02 has 1", "S-Right")
        self.sees(r"and> .*--since.*\n(.*\n)* 1 line  ", "Enter")
        self.sees_count(60, "Escape")
        self.sees(r" 120 lines +fields", "Escape")
        self.sees(r"disk \(full\)", "F3")
        self.sees(r"▌ +30 .*disk \(full\)", "End")
        self.assertEqual(self.sees_count(30, "Enter").count("disk (full)"), 15)

    def test_each_template_selects_at_least_its_own_lines(self):
        for name in "app.log", "app.json":
            shutil.copy(ROOT / "corpora" / name, self.folder)
        self.open("kgrep-view -G app.log app.json", columns=200)
        for number in range(8):
            self.sees(r"lines +templates\n▌", *["Escape" if number else "F3"])
            count = int(self.sees(rf"templates\n(  .*\n){{{number}}}▌ +(\d+)", "Home", *["Down"] * number)[2])
            found = self.sees(r"and> --and(.*\n)+ (?!\S+ lines? so)([\d,]+) lines?  .*#1\n", "Enter")
            self.assertTrue(wait_until(lambda: "searching" not in self.tmux("capture-pane", "-p")))
            self.assertGreaterEqual(int(found[2].replace(",", "")), count)

    def test_at_the_end_it_follows_through_a_rotation(self):
        log = self.write("f", "".join(map(event, range(100))))
        self.open("kgrep-view f")
        self.sees_count(100)
        with log.open("a") as file:
            file.write(event(100))
        self.sees("100 lines; the files have changed")
        self.sees(r" 101 lines, following(.*\n)+▌ .*job 100 ", "End")
        log.rename(self.folder / "f.1")
        self.write("f", event(101, "fatal"))
        self.sees(r" 102 lines, following(.*\n)+▌ .*FATAL job 101 ")

    def test_a_pipe_that_never_ends_is_kept_in_part_and_its_file_is_removed(self):
        os.mkfifo(self.folder / "go")
        flood = "yes 2024-05-01 10:00:00 $(printf %0979d 0) | head -n 140000"
        self.open(f"{{ echo first; cat go; {flood}; echo last; cat; }} | kgrep-view -e '[a-z]'")
        self.sees(r" 1 line (.*\n)+▌ first")
        (self.folder / "go").write_text("")
        self.sees(r" 1 line (.*\n)+▌ last\n(.*\n)*\(standard input\): older input has been dropped")
        self.assertLess(sum(path.stat().st_size for path in self.folder.glob("kgrep-view-*/*")), 128 << 20)
        self.tmux("send-keys", "C-c")
        self.assertTrue(wait_until(lambda: not list(self.folder.glob("kgrep-view-*"))))

    def test_a_huge_line_a_paste_and_a_new_size(self):
        self.write("f", "x" * (20 << 20) + " needle 2\n")
        self.open("kgrep-view f")
        self.sees_count(1)
        self.tmux("set-buffer", "needle\n2\n")
        self.tmux("paste-buffer", "-p")
        self.sees(r"pattern> needle 2\n(.*\n)+▌ …x{39} needle 2$")
        self.sees("48 of its 20971530 bytes are shown", "Enter")
        self.tmux("resize-window", "-x", "30", "-y", "10")
        self.sees(r"^▌ x{28}\n▌ x{11} needle 2\n")

    def test_ctrl_z_gives_the_shell_back_and_fg_the_screen(self):
        self.write("f", "a\n")
        self.open("exec 3>&1; PS1='$ ' bash --norc -i >&3 2>&3; :")
        self.sees(r"^\$")
        self.sees_count(1, "kgrep-view f", "Enter")
        self.sees(r"Stopped.*\n\$", "C-z")
        self.sees_count(1, "fg", "Enter")
        self.sees_count(0, "b")


@is_built
class OnABareTerminal(Case):
    def open(self, *arguments, env=None):
        def take_terminal():
            os.setsid()
            fcntl.ioctl(0, termios.TIOCSCTTY, 0)

        self.master, self.slave = pty.openpty()
        self.addCleanup(os.close, self.master)
        self.addCleanup(os.close, self.slave)
        self.resize(80, 24)
        self.modes = termios.tcgetattr(self.slave)
        child = subprocess.Popen([VIEW, *arguments], cwd=self.folder, env=ENVIRONMENT | (env or {}), stdin=self.slave,
                                 stdout=subprocess.PIPE, stderr=subprocess.PIPE, preexec_fn=take_terminal)
        self.addCleanup(child.__exit__, None, None, None)
        self.addCleanup(child.kill)
        return child

    def resize(self, columns, rows):
        fcntl.ioctl(self.master, termios.TIOCSWINSZ, struct.pack("4H", rows, columns, 0, 0))

    def read(self, wanted=b"", pause=0.0):
        seen = b""
        while select.select([self.master], [], [], pause if wanted in seen else 30)[0]:
            seen += os.read(self.master, 1 << 16)
        self.assertIn(wanted, seen)
        return seen

    def test_a_log_never_drives_it_and_a_signal_leaves_it_as_it_was(self):
        self.write("t/\x1b]0;name\x07", b"hit \x1b]0;title\x07 \x1b[2J \xc2\x9b6n \x9b\n"
                   + json.dumps({"k\x1b]": "\x1b]0;v\x07"}).encode())
        child = self.open("t", env={"NO_COLOR": "1"})
        seen = self.read(b"title") + b"".join(os.write(self.master, key) and self.read(wanted, .2) for key, wanted in (
            (b"\r", b"line 1"), (b"\x1bOR", b"<*>"), (b"\x1bOS", b"in 1")))
        self.assertNotRegex(seen, rb"\x1b\]|\x07|\xc2\x9b|\x1b\[3[1-6]m")
        child.send_signal(signal.SIGTERM)
        self.assertIn(b"\x1b[?2004l", self.read(b"\x1b[?1049l"))
        self.assertEqual((child.wait(20), child.stdout.read(), termios.tcgetattr(self.slave)), (-signal.SIGTERM, b"", self.modes))

    def test_keys_at_random(self):
        keys = [bytes([byte]) for byte in b"aejob 1.(*\\=<'\t\r\r\r\x01\x02\x04\x05\x0b\x15\x15\x17\x19\x7f\xff"] + ["山".encode(),
                                                                                                                     b"level",
                                                                                                                     b"\x1bb"]
        keys += [b"\x1b" + key
                 for key in b"OA OB OB OC OD OH OF [5~ [6~ OP OQ OR OS [1;2C [1;2D [200~a\n\x1b[201~ [9;9x".split(b" ")] * 2
        self.write("a", "".join(event(number, who="山田\n" * (number % 9), tags=[1, "a"]) for number in range(4000)))
        shutil.copy(ROOT / "corpora/app.log", self.folder)
        for seed, options in enumerate([[], ["--merge", "--record", "-n"], ["-v", "--last=50"]] * SCALE):
            rng = random.Random(seed)
            reports = {"ASAN_OPTIONS": f"log_path={self.folder}/report", "UBSAN_OPTIONS": f"log_path={self.folder}/report"}
            child = self.open(*options, "a", "app.log", env=reports)
            seen = self.read(b"#1")
            for _ in range(300):
                os.write(self.master, rng.choice(keys))
                if rng.random() < .05:
                    self.resize(rng.choice([1, 3, 20, 80, 300]), rng.choice([1, 2, 5, 24, 90]))
                seen += self.read(pause=rng.choice([0, 0, .002, .03]))
            self.assertIsNone(child.poll(), seed)
            while child.poll() is None:
                os.write(self.master, b"\x1b")
                seen += self.read(pause=.05)
            self.assertEqual((child.returncode, child.stderr.read(), list(self.folder.glob("report*"))), (0, b"", []), seed)
            self.assertNotIn(b"ended by a signal", seen)

    def test_what_it_cannot_do_is_refused_by_name(self):
        self.write("f", "a\n")
        for arguments, words in ((["f"], b"no terminal"), (["-c", "f"], b"--count cannot be used"), (["none"], b"none: No such file"),
                                 (["-f-", "f"], b"only once")):
            status, output, messages = self.call([VIEW, *arguments], start_new_session=True)
            self.assertEqual((status, output, words in messages), (2, b"", True), messages)
