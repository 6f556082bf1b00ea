"""A line's level, as the common programs write it. Each sample is a level, or - for none, and a line."""
import collections

from support import Case

NAMES = ["trace", "debug", "info", "notice", "warn", "error", "fatal"]

PLACED = r'''
info    2024-05-01T10:00:00.000Z<TAB>info<TAB>a.go:9<TAB>retry after ERROR
warn    1.7145576e+09<TAB>warn<TAB>db<TAB>slow<TAB>{"level": 9}
error   2024-05-01 10:00:02.0000|Error|Shop.Db|down
error   2024/05/01 10:00:00 error connecting to the database
warn    Wed May  1 10:00:00 PM CEST 2024 Warning: low
info    2024-05-01 10:00:00, Info                  CBS    saw ERROR
error   2024-05-01T10:00:00Z 2024-05-01 10:00:00.5 +0200 error down
error   2024-05-01 10:00:00 [77] error: down
error   2024-05-01 10:00:00|shop|error|down
info    2024-05-01 10:00:00|error-mailer|error|INFO|sent
error   "2024-05-01 10:00:00","Error","down"
info    [2024-05-01 10:00:00,123: INFO/MainProcess] saw ERROR
error   [   12.345678] error: no disk
trace   TRAC[0000] saw ERROR
fatal   PANI[0000] gone
error   fail: Shop.Db[0]
error   web-1  | fail: Shop.Db[0]
info    2024-05-01T10:00:07.5Z stdout F info: saw ERROR
warn    May  1 10:00:00 mx postfix/smtpd[7]: warning: unknown host
-       May  1 10:00:00 debug sshd[7]: accepted
error   May  1 10:00:00 gw daemon.err dnsmasq[7]: no route
fatal   panic: runtime error: index out of range
fatal   7:37AM PNC gone
fatal   [01-May-2024 10:00:00 UTC] PHP Fatal error:  gone
warn    [01-May-2024 10:00:00 UTC] PHP Deprecated:  old
info    2024-05-01 10:00:00.000 UTC [7] ann@shop LOG:  statement: RAISE WARNING
-       2024-05-01 10:00:00.000 UTC [7] STATEMENT:  RAISE WARNING
info    2024-05-01 10:00:00.000 UTC,,,7,,0,LOG,00000,"saw ERROR"
info    [Nest] 7  - 05/01/2024, 10:00:00 AM     LOG [Router] saw ERROR
notice  2024-05-01T10:00:00.000000Z 0 [System] [MY-010931] [Server] ready
error   2024-05-01 10:00:00 [System] [CONFIG] ERROR bad
debug   2024-05-01 10:00:00 CONFIG read
trace   [Wed May 01 10:00:00.000000 2024] [core:trace3] [pid 7] ERROR
error   05-01 10:00:00.000  100  200 E Tag: down
warn    W/Tag  (  100): low
debug   2024-05-01T10:00:00.000+0000 D1 NETWORK  [conn1] ERROR
error   2024-05-01T10:00:00Z E! [inputs] down
warn    [W 240501 10:00:00 web:9] low
error   2024/05/01 10:00:00 main.go:9 [E] down
warn    7:M 01 May 2024 10:00:00.000 # Error: low memory
notice  cache-1  | 7:M 01 May 2024 10:00:00.000 * Ready
error   <11>1 2024-05-01T10:00:00Z host app 1 - - down
info    <14>May  1 10:00:00 host app: up
error   <3>Shop.Db[0] down
-       May 01, 2024 10:00:00 AM A main
-       2024-05-01 10:00:00 I think that I/O is fine
-       2024-05-01 10:00:00 Note that the log is fine
-       2024/05/01 10:00:00 http: TLS handshake error
-       the job of node seven failed at 10:00:00 error count
-         error: null
'''

ALONE = r'''
error   [2024-05-01T10:00:00+00:00] app.ERROR: down {"level":"info"} []
warn    [10:00:00] [Server thread/WARN]: low
error   2024-05-01 10:00:00,123-shop-ERROR-down
fatal   CRITICAL:shop.db:gone
error   E, [2024-05-01T10:00:00.000000 #7] ERROR -- shop: down
error   it's an ERROR, isn't it
-       192.0.2.1 - - [01/May/2024:10:00:07 +0000] "GET /a HTTP/1.1" 200 5 "-" "ERROR bot"
-       opened /srv/ERROR/a and ERROR.png as Level.ERROR with state=ERROR in counts[error]
-       where state = 'ERROR' and ERROR_CODE or ERROR2
'''

KEYED = r'''
error   {"log":{"logger":"a","level":"error"}}
error   {"LogLevel":"Error"}
warn    {"@level":"warn","level":50}
info    {"lvl":"error","LEVEL":"info"}
error   {"level":"400"}
notice  {"level":250}
fatal   {"severity":600}
warn    {"severity":400}
error   {"level":null,"severityNumber":17}
error   {"levelno":40}
error   {"version":"1.1","level":3,"short_message":"down"}
warn    {"PRIORITY":"4"}
-       {"priority":3,"s":"E","at":"error","fields.level":"error"}
debug   {"t":{"$date":"2024-05-01T10:00:00Z"},"s":"D2","c":"NETWORK","ctx":"conn1"}
info    {"@t":"2024-05-01T10:00:00Z","@mt":"saw ERROR"}
error   {"level":"\u001b[31merror\u001b[39m"}
info    {"level":" INFO "}
error   level=ERROR+4
error   msg=INFO level=30 levelname=ERROR
info    event='saw level=error' level='info'
error   compress level=9 ERROR
error   2024-05-01T10:00:00+00:00 heroku[router]: at=error code=H12
error   pod-7 {"severity":"E"}
'''


class Levels(Case):
    def check(self, samples):
        rows = [line.replace("<TAB>", "\t") for line in samples.strip("\n").split("\n")]
        # Many times over, so that JSON is read by its shape too.
        self.write("log", "".join(row[8:] + "\n" for row in rows for _ in range(40)))
        for name in NAMES:
            found = self.kgrep("--where", f"level={name}", "log")[1].decode().splitlines()
            self.assertEqual(collections.Counter(found), {row[8:]: 40 for row in rows if row.startswith(name)}, name)
        found = self.kgrep("--where", "not level", "log")[1].decode().splitlines()
        self.assertEqual(found[::40], [row[8:] for row in rows if row.startswith("-")])

    def test_in_the_levels_place(self):
        self.check(PLACED)

    def test_a_word_that_stands_alone(self):
        self.check(ALONE)

    def test_under_a_key(self):
        self.check(KEYED)

    def test_every_order_in_every_dress(self):
        synonyms = ["finest", "dbg", "information", "note", "warning", "severe", "panic"]
        dresses = ['{{"level":"{0}"}}', '{{"n":1,"severity":"{1}","msg":"FATAL"}}', "lvl={1} INFO", "10:00 {1} x=1", "an error [{0}]",
                   "x [core:{0}] FATAL", "<{0}> ERROR_CODE", 'x {{"levelname":"{0}"}}']
        lines = [(rank, dress.format(word, word.upper())) for rank in range(7) for word in (NAMES[rank], synonyms[rank])
                 for dress in dresses]
        lines += [(rank, f'{{"level":{number}}}') for rank, number in ((0, 10), (1, 20), (2, 30), (4, 40), (5, 50), (6, 60))]
        lines += [(rank, f"x F {letter}0501 10:00:07.1 INFO") for rank, letter in ((2, "I"), (4, "W"), (5, "E"), (6, "F"))]
        lines += [(5, "severity=E"), (5, 'x lvl="50"'), (6, '{"l\\u0065vel":"F"}'), (4, "\033[1mWA\033[mRN")]
        self.write("log", "no error here\nTHEERROR E0501\n" + "".join(line + "\n" for _, line in lines))
        for rank, name in enumerate(NAMES):
            for operator, holds in (("=", int.__eq__), (">=", int.__ge__), ("<", int.__lt__), ("!=", int.__ne__)):
                self.assertEqual(self.kgrep("--where", f"level{operator}{name}", "log")[1].decode().splitlines(),
                                 [line for own, line in lines if holds(own, rank)], (operator, name))
