"""What every paper's audit is held to."""

from functools import cache

import epilib


@cache
def audit_of(paper):
    return epilib.check(epilib.load(paper))


def assert_verdicts(audit, holds, fails, undecided=""):
    """The claims are just these ids, with these verdicts, and each that does not hold is explained."""
    groups = {"holds": holds, "fails": fails, "undecided": undecided}
    expected = {name: verdict for verdict, names in groups.items() for name in names.split()}
    found = {v.id: v.verdict for v in audit}
    assert found == expected, sorted(found.items() ^ expected.items())
    unexplained = [v.id for v in audit if v.verdict != "holds" and not (v.claim.reading and v.claim.note)]
    assert not unexplained, unexplained
    assert_fair_scores(audit)


def assert_fair_scores(audit):
    """The rules of fairness that need the verdicts. Those on the files alone are in test_fairness.py."""
    for v in audit:
        reading = v.claim.reading
        if v.verdict == "holds":
            assert reading in ("", "gap in the proof", "convention"), v.id
        if v.verdict == "undecided":
            assert reading in ("unreadable", "not checkable"), v.id
        # A gap leaves the conclusion true. A false formula or remark is no gap; a false inference may be.
        if reading == "gap in the proof":
            is_inference = v.claim.kind == "implies" and v.claim.parts["free"]
            assert v.verdict == "holds" or is_inference, v.id
    fitted = audit.only(*audit.model.about.get("fitted", "").split())
    assert all(v.verdict == "holds" for v in fitted)
