"""Each way of stopping keeps the parts that finished, and leaves no process behind."""

import multiprocessing
import signal
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest
from worker_faults import FROZEN, crash, faulty_work, freeze, overrun, vanish

from epilib.cli import supervisor

R0, EQUILIBRIA = "epilib.cli.output.analyses.next_generation", "epilib.cli.output.analyses.equilibria"
VERDICT = "epilib.audit.check._verdict"


@pytest.fixture(autouse=True, params=sorted({"spawn", supervisor.START_METHOD}))
def start_method(request, monkeypatch):
    """Windows and macOS spawn the worker, so every platform tests that way as well as its own."""
    monkeypatch.setattr(supervisor, "START_METHOD", request.param)
    monkeypatch.setattr(supervisor, "_TICK", 0.02)
    yield request.param
    assert multiprocessing.active_children() == []


@pytest.fixture
def spoil(monkeypatch):
    """Puts a fault into the next command's worker."""

    def put_in(target, fault):
        def supervise(options):
            options.work = partial(faulty_work, options.work, target, fault)
            return supervisor.supervise(options)

        monkeypatch.setattr("epilib.cli.supervise", supervise)

    return put_in


@pytest.fixture
def once_frozen(monkeypatch):
    """Calls a function in the supervisor when the worker has frozen and all that it sent has been read."""
    received = supervisor._received

    def then(act):
        def receive(receiver):
            if FROZEN.exists() and not receiver.poll():
                act()
            return received(receiver)

        monkeypatch.setattr(supervisor, "_received", receive)

    return then


def test_a_part_that_fails_loses_no_other(run, spoil):
    spoil(R0, crash)
    result = run("analyze", "sir.yml", "--json").json
    assert result["r0"] is None and "ZeroDivisionError" in result["missing"]["r0"]
    assert len(result["points"]) == 2 and result["equilibria"][1]["always_stable"]


def test_a_call_that_overruns_its_share_is_interrupted(run, spoil):
    spoil(R0, overrun)
    result = run("analyze", "sir.yml", "--json").json
    assert result["missing"] == {"r0": "the time limit was reached"}
    assert len(result["points"]) == 2


@pytest.fixture
def ctrl_c():
    """A shell's background job inherits an ignored Ctrl-C."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.parametrize("stop, status, words", [(freeze, 130, "interrupted"), (vanish, 2, "memory")])
def test_a_stop_keeps_what_finished(run, spoil, once_frozen, ctrl_c, stop, status, words):
    spoil(EQUILIBRIA, stop)
    once_frozen(lambda: signal.raise_signal(signal.SIGINT))
    done = run("analyze", "sir.yml", "--json")
    assert done.status == status and words in done.err
    assert done.json["r0"]["value"] == 2 and len(done.json["points"]) == 2
    assert done.json["equilibria"] is None and "stopped" in done.json["missing"]["equilibria"]


def test_the_time_limit_ends_a_call_that_cannot_be_interrupted(run, variant, spoil, once_frozen, monkeypatch):
    spoil(VERDICT, freeze)
    monkeypatch.setattr(supervisor, "QUIET", 0)
    once_frozen(lambda: monkeypatch.setattr(supervisor._Progress, "elapsed", 1000))
    done = run("check", variant("claims: [{id: hard, r0: beta}]"), "--json", "--timeout", "100")
    assert done.status == 3 and done.json["claims"][0]["verdict"] == "undecided"
    assert "s] reading the input" in done.err
    assert "while checking claim 1 of 1 (hard); --timeout allows more" in done.err


def test_a_claim_that_crashes_loses_no_other(run, variant, spoil):
    spoil(VERDICT, crash)
    done = run("check", variant("claims: [{r0: beta}, {at_most_equilibria: 2}]"), "--json")
    assert [claim["verdict"] for claim in done.json["claims"]] == ["undecided", "holds"]


def test_the_worker_does_not_outlive_its_parent(start_method):
    script = f"""if True:
        import argparse
        from epilib.cli import supervisor
        from worker_faults import wait_to_be_orphaned
        supervisor.START_METHOD = {start_method!r}
        supervisor.supervise(argparse.Namespace(work=wait_to_be_orphaned, timeout=600))
    """
    command = [sys.executable, "-c", script]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=Path(__file__).parent) as parent:
        assert parent.stdout.readline() == b"working\n"
        parent.kill()
        # The pipe closes only when the worker, which shares it, has gone too.
        assert parent.communicate(timeout=60)[0] == b""


def test_a_pipe_that_windows_finds_broken_means_that_the_worker_has_gone():
    class Broken:
        def poll(self, _):
            raise BrokenPipeError

    assert "ended from outside" in supervisor._received(Broken()).cause
