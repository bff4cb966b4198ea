import subprocess
import sys

INTERRUPTED_IN_A_FINALISER = """
import signal, sys, time
from rsurf._cli import main
from rsurf._cli.commands import verify

class Finalised:
    def __del__(self):
        signal.raise_signal(signal.SIGINT)

def register(commands):
    commands.add_parser("work").set_defaults(run=work)

def work(arguments):
    Finalised()
    for _ in range(500):
        time.sleep(0.01)

signal.signal(signal.SIGINT, signal.default_int_handler)
verify.register = register
sys.exit(main.run_as_process())
"""


def test_an_interrupt_that_lands_in_a_finaliser_still_stops_the_command():
    command = [sys.executable, "-c", INTERRUPTED_IN_A_FINALISER, "work"]
    run = subprocess.run(command, capture_output=True, text=True)
    assert run.returncode == 130
    assert run.stderr.strip() == "rsurf: interrupted"
