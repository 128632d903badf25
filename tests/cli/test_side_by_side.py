"""Many claims, or a large model's theorems, take several processes, and nothing but the time shows it."""

import os
import subprocess
import sys
import time
from contextlib import closing
from functools import partial
from pathlib import Path

import pytest
from worker_faults import freeze, overrun, vanish

import epilib.audit.check as check
from epilib.cli import supervisor
from epilib.errors import ModelError

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")

CLAIMS = """\
claims:
  - {id: unstable, stable: [S]}
  - {id: right, r0: beta*Lambda/(mu*(gamma + mu))}
  - {id: run, reaches: {S: 7.0}, at: 50}
  - {id: wrong, r0: beta}
  - {id: count, at_most_equilibria: 2}
"""


@pytest.fixture(autouse=True)
def shared(monkeypatch):
    monkeypatch.setattr("epilib.cli.output.verdicts.FEW_CLAIMS", 0)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1})
    monkeypatch.setattr(supervisor, "_TICK", 0.02)


@pytest.fixture
def spoil(monkeypatch):
    """Puts a fault in place of the verdict on one claim."""
    verdict = check._verdict

    def spoiled(name, fault, file, claim):
        return fault() if claim.id == name else verdict(file, claim)

    return lambda name, fault: monkeypatch.setattr(check, "_verdict", partial(spoiled, name, fault))


def verdicts(done):
    return [claim["verdict"] for claim in done.json["claims"]]


@pytest.mark.parametrize("form", [(), ("--json",)])
def test_the_output_is_that_of_one_process(run, variant, monkeypatch, form):
    several = run("check", variant(CLAIMS), *form)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0})
    assert several[:2] == run("check", variant(CLAIMS), *form)[:2]
    assert several.status == 1


@pytest.mark.parametrize("form", [(), ("--json",)])
def test_so_is_the_analysis(run, monkeypatch, form):
    monkeypatch.setattr("epilib.cli.output.theorems.FEW_STATES", 0)
    several = run("analyze", "sir.yml", *form)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0})
    assert several[:2] == run("analyze", "sir.yml", *form)[:2]
    assert several.status == 0 and "stopped" not in several.out


def test_the_first_bad_claim_is_reported_though_a_later_one_is_found_sooner(run, variant, monkeypatch):
    def refuse(_, claim):
        time.sleep(0.5 if claim.id == "unstable" else 0)
        raise ModelError(f"{claim.id} is bad")

    monkeypatch.setattr(check, "_verdict", refuse)
    done = run("check", variant(CLAIMS))
    assert (done.status, done.out) == (2, "") and done.err.endswith("epilib: unstable is bad\n")


def test_a_call_that_overruns_is_interrupted(run, variant, spoil):
    spoil("right", overrun)
    done = run("check", variant(CLAIMS), "--json")
    assert verdicts(done) == ["fails", "undecided", "fails", "fails", "holds"]


def test_a_process_that_vanishes_is_reported(run, variant, spoil):
    spoil("run", vanish)
    done = run("check", variant(CLAIMS), "--json")
    assert done.status == 2 and "memory" in done.err and verdicts(done)[2] == "undecided"


def test_a_stop_keeps_the_claims_after_a_frozen_one(run, variant, spoil, monkeypatch):
    received = supervisor._received

    def receive(receiver):
        message = received(receiver)
        data = getattr(message, "data", None)
        if data and sum(claim["verdict"] == "undecided" for claim in data["claims"]) == 1:
            monkeypatch.setattr(supervisor._Progress, "elapsed", 1000)
        return message

    spoil("run", freeze)
    monkeypatch.setattr(supervisor, "_received", receive)
    done = run("check", variant(CLAIMS), "--json", "--timeout", "100")
    assert verdicts(done) == ["fails", "holds", "undecided", "fails", "holds"]
    assert "while checking claim 3 of 5 (run)" in done.err


def test_a_job_that_waits_for_a_core_starts_though_none_comes_free(monkeypatch):
    def stuck():
        yield freeze()

    monkeypatch.setattr(supervisor, "_QUEUED", 0.05)
    monkeypatch.setattr("gc.freeze", lambda: None)
    with closing(supervisor.side_by_side([stuck(), stuck(), ["last"]])) as batches:
        assert next(batches) == ["last"]


def test_a_frozen_job_ends_with_the_worker():
    script = """if True:
        import itertools
        from epilib.cli.supervisor import side_by_side
        def job():
            print("working", flush=True)
            yield sum(itertools.repeat(0))
        list(side_by_side([job()]))
    """
    command = [sys.executable, "-c", script]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=Path(__file__).parent) as worker:
        assert worker.stdout.readline() == b"working\n"
        worker.kill()
        # The pipe closes only when the job, which shares it, has gone too.
        assert worker.communicate(timeout=60)[0] == b""
