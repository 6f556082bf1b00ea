"""kgrep-hosts, against sshd instances on the loopback address."""
import glob
import json
import os
import random
import select
import shutil
import signal
import socket
import subprocess
import time
import unittest

from support import BUILD, ENVIRONMENT, ROOT, SANITIZED, Case, needs

UNPACKED = ROOT / "build/sshd"  # by ./dev
SSHD = shutil.which("sshd", path=f"{UNPACKED}/usr/sbin:/usr/sbin")
NSS_WRAPPER = glob.glob("/usr/lib/*/libnss_wrapper.so")
HOSTS = ("web1", "web2", "web3")


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@needs("sshd", "nss_wrapper", "parallel", found=bool(SSHD and NSS_WRAPPER and shutil.which("parallel")))
@unittest.skipIf(SANITIZED, "it tests a script")
class SeveralMachines(Case):
    def start_host(self, name, zone):
        """Each host has its own folder of logs. Returns its sshd and its part of the client's configuration."""
        (self.folder / name).mkdir()
        port = free_port()
        config = self.write(f"{name}.conf", f"""
            ListenAddress 127.0.0.1:{port}
            HostKey {self.folder}/key
            AuthorizedKeysFile {self.folder}/key.pub
            PasswordAuthentication no
            StrictModes no
            PidFile none
            ForceCommand cd {self.folder}/{name} && export TZ={zone} PATH={BUILD}:$PATH && eval "$SSH_ORIGINAL_COMMAND"
        """ + "".join(f"Sshd{path.name[5:]}Path {path}\n" for path in UNPACKED.glob("usr/lib/openssh/sshd-*")))
        users = {"LD_PRELOAD": NSS_WRAPPER[0], "NSS_WRAPPER_PASSWD": self.folder / "passwd", "NSS_WRAPPER_GROUP": "/etc/group"}
        server = subprocess.Popen([SSHD, "-D", "-f", config], env=users)
        self.addCleanup(server.wait)
        self.addCleanup(server.terminate)
        for _ in range(200):
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.05)
        return server, f"Host {name}\nHostName 127.0.0.1\nPort {port}\n"

    def setUp(self):
        super().setUp()
        if os.geteuid() == 0:
            os.makedirs("/run/sshd", exist_ok=True)
        self.call(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", "key"])
        self.write("passwd", f"tester:*:{os.geteuid()}:{os.getegid()}::{self.folder}:/bin/sh\nsshd:*:65534:65534::/:/bin/false\n")
        self.servers, entries = zip(*map(self.start_host, HOSTS, ("UTC0", "EET-2", "UTC0")))
        # The cheapest key exchange, since there are many connections.
        self.write("ssh.conf", "".join(entries) + f"Host *\nUser tester\nIdentityFile {self.folder}/key\nLogLevel ERROR\n"
                   "StrictHostKeyChecking no\nUserKnownHostsFile /dev/null\nKexAlgorithms curve25519-sha256\n")
        self.write("bin/ssh", f'#!/bin/sh\nexec {shutil.which("ssh")} -F {self.folder}/ssh.conf "$@"\n').chmod(0o755)
        self.write("hosts", "# the web tier\nweb1\n\nweb2\r\nweb3")
        self.variables = {"PATH": f"{self.folder}/bin:{ENVIRONMENT['PATH']}", "PARALLEL_HOME": str(self.folder)}

    def logs(self, *texts):
        for host, text in zip(HOSTS, texts):
            self.write(f"{host}/app.log", text)

    def ask(self, *arguments):
        return self.call([ROOT / "scripts/kgrep-hosts", *arguments], env=self.variables)

    def test_lines_counts_and_tallies(self):
        self.logs("denied ann\ndenied bo\tb\ndenied ann\n", "denied bo\tb\nok\ndenied bo\tb\n", "ok -c\n")
        self.assertEqual(self.ask("ann$|^ok", "app.log"), (0, b"web1\tdenied ann\nweb1\tdenied ann\nweb2\tok\nweb3\tok -c\n", b""))
        self.assertEqual(self.ask("-Hic", "DENIED", "app.log", "app.log"), (0, b"10\n", b""))
        self.assertEqual(self.ask("-ne", "-c", "app.log", "--label", "--tally"), (0, b"web3\t1:ok -c\n", b""))
        self.assertEqual(self.ask("--tally", "-o", "--replace", "$1", "denied (.*)", "app.log"), (0, b"3\tbo\tb\n2\tann\n", b""))
        self.assertEqual(self.ask("--host=web3", "--kgrep", BUILD / "kgrep", "-c", "denied", "app.log"), (1, b"0\n", b""))

    def test_arguments_stay_text(self):
        text = "a'b \"$(touch made)\" `touch made` ; * {} {#} \\ é & $HOME"
        self.logs(text + "\n", "", "second\n")
        self.assertEqual(self.ask("-Fx", "--", text + "\nsecond", "app.log"), (0, f"web1\t{text}\nweb3\tsecond\n".encode(), b""))
        self.assertEqual(list(self.folder.rglob("made")), [])

    def test_merging_goes_by_each_machines_zone_and_keeps_context_together(self):
        self.logs("x first\n2024-05-01 10:00:01 x\n  trace x\n2024-05-01 10:00:03.5 x\n",
                  "2024-05-01 12:00:02 x\n2024-05-01 12:00:03.25 x\n",
                  '{"ts":1714557601,"m":"x"}\n{"ts":1714557609,"m":"y"}\n')
        self.assertEqual(self.ask("--merge", "x", "app.log")[1].decode().splitlines(), [
            "web1\tx first", "web1\t2024-05-01 10:00:01 x", "web1\t  trace x", 'web3\t{"ts":1714557601,"m":"x"}',
            "web2\t2024-05-01 12:00:02 x", "web2\t2024-05-01 12:00:03.25 x", "web1\t2024-05-01 10:00:03.5 x"])
        self.assertEqual(self.ask("--merge", "-nA1", "--max-columns=2", "first|ts.*x|:03", "app.log")[1].decode().count("\n"), 7)
        self.assertEqual(self.ask("--merge", "-nA1", "--fields=m", "ts.*x|:02", "app.log")[:2],
                         (0, b"web3\t1:x\nweb3\t2-y\nweb2\t1:\nweb2\t2-\n"))

    def test_a_table_is_that_of_one_search(self):
        draw = random.Random(1)
        self.logs(*("".join(json.dumps({"path": draw.choice(["/a", "b\tc", "d\\", "", "10", "1e1"]), "up": draw.random() < .5,
                                        "ms": draw.choice([draw.randrange(900) / 8, "1.5s", None, "slow", ""])}) + "\n"
                            for _ in range(500)) for _ in HOSTS))
        for options in ("--summary ms", "--summary ms --fields path --fields=up --top 9", "--summary ms --where ms=none",
                        "--distinct ms", "--distinct=ms --fields path,up --top=7", "--tally --fields ms --top 3"):
            self.assertEqual(self.ask(*options.split(), "-e", "", "app.log"),
                             self.kgrep(*options.split(), "-e", "", *(f"{host}/app.log" for host in HOSTS)), options)

    def test_following_prints_at_once_and_an_interrupt_ends_it_quietly(self):
        self.logs("", "a\n")
        with subprocess.Popen([ROOT / "scripts/kgrep-hosts", "--host=web1", "--host=web2", "--follow", "a", "app.log"],
                              env=ENVIRONMENT | self.variables, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                              start_new_session=True, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as child:
            line = child.stdout.readline() if select.select([child.stdout], [], [], 20)[0] else None
            os.killpg(child.pid, signal.SIGINT)
            self.assertEqual((line, child.wait(20), child.stderr.read()), (b"web2\ta\n", 130, b""))

    def test_a_failure_shows(self):
        self.logs("a\n", "a\n")
        status, output, messages = self.ask("-c", "a", "app.log")
        self.assertEqual((status, output), (2, b"2\n"))
        self.assertIn(b"web3: kgrep: app.log: No such file or directory\nkgrep-hosts: web3 failed (status 2)", messages)
        self.assertEqual(self.ask("--host=web1", "a")[0], 2)  # there is no standard input to search
        self.servers[1].terminate()
        self.servers[1].wait()
        status, output, messages = self.ask("--host=web1", "--host=web2", "a", "app.log")
        self.assertEqual((status, output), (2, b"web1\ta\n"))
        self.assertIn(b"web2 failed (status 255)", messages)
        for arguments, words in ((["--host=-oProxyCommand=x"], b"not the name"), (["--hosts=none"], b"cannot read"),
                                 (["-z"], b"cannot be used"), (["-c", "--tally"], b"only one"), (["--hosts=/dev/null"], b"empty"),
                                 (["--follow", "--merge"], b"never ends"), (["--tally", "--having=count>1"], b"--having cannot"),
                                 (["--sort-by", "ms"], b"--sort-by cannot"), (["--related=id"], b"--related cannot"),
                                 (["--tally", "--output-format=csv"], b"--output-format cannot"), (["--top=1"], b"--top needs"),
                                 (["--histogram", "--summary=ms"], b"--histogram cannot")):
            status, output, messages = self.ask(*arguments, "a", "app.log")
            self.assertEqual((status, output, words in messages), (2, b"", True), messages)


@needs("parallel")
@unittest.skipIf(SANITIZED, "it tests a script")
class MockedMachines(Case):
    def ask(self, login, *arguments, shell=""):
        """`login` stands for all that ssh does, with the remote command in $last."""
        self.write("bin/ssh", f"#!/bin/sh\nfor last; do :; done\n{login}\n").chmod(0o755)
        return self.call(["bash", "-c", f'{shell}\n"$0" "$@"', ROOT / "scripts/kgrep-hosts", *arguments],
                         env={"PATH": f"{self.folder}/bin:{ENVIRONMENT['PATH']}", "PARALLEL_HOME": str(self.folder)})

    def test_only_a_whole_answer_counts_and_nothing_around_it(self):
        self.write("log", "a\na\n")
        self.assertEqual(self.ask('printf "3 updates\\n7"; sh -c "$last"; echo 5 bye; exit 9', "--host=h", "-c", "a", "log"),
                         (0, b"2\n", b""))
        for login in "echo 1 no login; exit 1", "exit 0", 'sh -c "$last" | head -3':
            status, _, messages = self.ask(login, "--host=h", "a", "log")
            self.assertEqual((status, b"missing or cut short" in messages), (2, True), login)

    def test_an_index_is_built_on_each_machine(self):
        self.write("log", "a\n" * 200000)
        self.assertEqual(self.ask('sh -c "$last"', "--host=h", "--index", "log"), (0, b"", b""))
        self.assertEqual(len(list((self.folder / "index").iterdir())), 1)

    def test_messages_do_not_drive_a_terminal(self):
        terminal, its_other_end = os.openpty()
        self.ask("printf '\\033]0;title\\007\\n' >&2", "--host=h", "a", "log", shell=f"exec 2>{os.ttyname(its_other_end)}")
        shown = os.read(terminal, 4096)
        os.close(terminal)
        os.close(its_other_end)
        self.assertEqual((b"title" in shown, b"\033]" in shown), (True, False))

    def test_following_starts_on_every_machine_or_is_refused(self):
        self.write("log", "a\n")
        self.write("hosts", "".join(f"h{number}\n" for number in range(12)))
        login = 'touch began.$$; until [ "$(ls began.* | wc -l)" = 12 ]; do sleep .1; done; sh -c "$last"'
        self.assertEqual(self.ask(login, "--follow", "-m1", "a", "log", shell="ulimit -Sn 48")[1].count(b"\ta\n"), 12)
        self.assertIn(b"open files", self.ask(login, "--follow", "a", "log", shell="ulimit -n 48")[2])
