"""Each way of stopping keeps the parts that finished, and leaves no process behind."""

import itertools
import multiprocessing
import os
import signal
import subprocess
import sys
import time

import pytest

from epilib.analysis.deadline import time_limit
from epilib.cli import supervisor
from epilib.cli.output import analyses, verdicts

forked = pytest.mark.skipif(supervisor.START_METHOD != "fork", reason="only a forked worker sees a patch")


def crash(*_, **__):
    raise ZeroDivisionError("a fault")


def overrun(*_, **__):
    with time_limit(0):
        while True:
            pass


def freeze(*_, **__):
    """One call that never returns to the interpreter, as one of FLINT's may not."""
    sum(itertools.repeat(0))


def interrupt(*_, **__):
    os.kill(os.getppid(), signal.SIGINT)
    freeze()


def vanish(*_, **__):
    os._exit(1)


@forked
def test_a_part_that_fails_loses_no_other(run, monkeypatch):
    monkeypatch.setattr(analyses, "next_generation", crash)
    result = run("analyze", "sir.yml", "--json").json
    assert result["r0"] is None and "ZeroDivisionError" in result["missing"]["r0"]
    assert len(result["points"]) == 2 and result["equilibria"][1]["always_stable"]


@forked
def test_a_call_that_overruns_its_share_is_interrupted(run, monkeypatch):
    monkeypatch.setattr(supervisor, "_TICK", 0.01)
    monkeypatch.setattr(analyses, "next_generation", overrun)
    result = run("analyze", "sir.yml", "--json").json
    assert result["missing"] == {"r0": "the time limit was reached"}
    assert len(result["points"]) == 2


@forked
@pytest.mark.parametrize("stop, status, words", [(interrupt, 130, "interrupted"), (vanish, 2, "memory")])
def test_a_stop_keeps_what_finished(run, monkeypatch, stop, status, words):
    monkeypatch.setattr(analyses, "equilibria", stop)
    # So that the earlier parts have been read by the time of the stop.
    monkeypatch.setattr(analyses, "leaks", lambda _: time.sleep(0.3) or {})
    done = run("analyze", "sir.yml", "--json")
    assert done.status == status and words in done.err
    assert done.json["r0"]["value"] == 2 and len(done.json["points"]) == 2
    assert done.json["equilibria"] is None and "stopped" in done.json["missing"]["equilibria"]
    assert multiprocessing.active_children() == []


@forked
def test_the_time_limit_ends_a_call_that_cannot_be_interrupted(run, variant, monkeypatch):
    monkeypatch.setattr(supervisor, "GRACE", 1)
    monkeypatch.setattr(supervisor, "QUIET", 0)
    monkeypatch.setattr(verdicts, "each_verdict", lambda model: map(freeze, model.claims))
    done = run("check", variant("claims: [{id: hard, r0: beta}]"), "--json", "--timeout", "0.5")
    assert done.status == 3 and done.json["claims"][0]["verdict"] == "undecided"
    assert "s] reading the input" in done.err and "--timeout allows more" in done.err
    assert multiprocessing.active_children() == []


@forked
def test_a_claim_that_crashes_loses_no_other(run, variant, monkeypatch):
    monkeypatch.setitem(sys.modules["epilib.audit.check"]._ABOUT_FORMULAS, "r0", lambda case: [][0])
    done = run("check", variant("claims: [{r0: beta}, {at_most_equilibria: 2}]"), "--json")
    assert [claim["verdict"] for claim in done.json["claims"]] == ["undecided", "holds"]


@forked
def test_the_worker_does_not_outlive_its_parent():
    script = """if True:
        import argparse, time
        from epilib.cli.supervisor import supervise
        def work(options):
            print("working", flush=True)
            time.sleep(600)
        supervise(argparse.Namespace(work=work, timeout=600))
    """
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
        assert parent.stdout.readline() == b"working\n"
        parent.kill()
        # The pipe closes only when the worker, which shares it, has gone too.
        assert parent.communicate(timeout=60)[0] == b""


def test_the_worker_can_be_started_as_on_windows(run, monkeypatch):
    monkeypatch.setattr(supervisor, "START_METHOD", "spawn")
    assert run("routh", "s^2 - 1", "--json").json["right"] == 1
