"""The recipe for several machines, against sshd instances on the loopback address."""
import getpass
import os
import re
import shutil
import socket
import subprocess
import time
import unittest

from support import BUILD, ROOT, SANITIZED, Case

SSHD = shutil.which("sshd", path="/usr/sbin:" + os.environ["PATH"])


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@unittest.skipUnless(SSHD and shutil.which("parallel") and not SANITIZED, "it needs sshd and GNU parallel")
class SeveralMachines(Case):
    def start_host(self, name, log):
        """Each host has its own folder of logs. Returns its sshd and its part of the client's configuration."""
        self.write(f"{name}/app.log", log)
        port = free_port()
        config = self.write(f"{name}.conf", f"""
            ListenAddress 127.0.0.1:{port}
            HostKey {self.folder}/key
            AuthorizedKeysFile {self.folder}/key.pub
            PasswordAuthentication no
            StrictModes no
            PidFile none
            ForceCommand cd {self.folder}/{name} && PATH={BUILD}:$PATH && eval "$SSH_ORIGINAL_COMMAND"
        """)
        server = subprocess.Popen([SSHD, "-D", "-f", config])
        self.addCleanup(server.wait)
        self.addCleanup(server.terminate)
        for _ in range(200):
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.05)
        return server, f"Host {name}\nHostName 127.0.0.1\nPort {port}\n"

    def test_counts_and_tallies_are_merged_and_a_failure_shows(self):
        if os.geteuid() == 0:
            os.makedirs("/run/sshd", exist_ok=True)
        self.call(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", "key"])
        servers, entries = zip(self.start_host("web1", "denied ann\ndenied bo b\ndenied ann\n"),
                               self.start_host("web2", "denied bo b\nok\ndenied bo b\n"), self.start_host("web3", "ok\n"))
        self.write("ssh.conf", "".join(entries) + f"Host *\nUser {getpass.getuser()}\nIdentityFile {self.folder}/key\n"
                   "StrictHostKeyChecking no\nUserKnownHostsFile /dev/null\nLogLevel ERROR\n")
        self.write("bin/ssh", f'#!/bin/sh\nexec {shutil.which("ssh")} -F {self.folder}/ssh.conf "$@"\n').chmod(0o755)
        self.write("hosts", "web1\nweb2\nweb3\n")
        recipe = re.search(r"```bash\n(.*?)```", (ROOT / "doc/recipes.md").read_text(), flags=re.S)[1]

        def ask(line):
            variables = {"PATH": f"{self.folder}/bin:{os.environ['PATH']}", "PARALLEL_HOME": str(self.folder)}
            return self.call(["bash", "-c", recipe + line], env=variables)[:2]

        self.assertEqual(ask("everywhere 'ann$|^ok' app.log"),
                         (0, b"web1\tdenied ann\nweb1\tdenied ann\nweb2\tok\nweb3\tok\n"))
        self.assertEqual(ask("count_everywhere denied app.log"), (0, b"5\n"))
        self.assertEqual(ask("tally_everywhere -o --replace '$1' 'denied (.*)' app.log"), (0, b"3\tbo b\n2\tann\n"))
        self.assertNotEqual(ask("count_everywhere denied missing.log")[0], 0)
        servers[1].terminate()
        servers[1].wait()
        status, output = ask("count_everywhere denied app.log")
        self.assertEqual((status != 0, output), (True, b"3\n"))
