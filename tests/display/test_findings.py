"""Cards, counts, formulas in a claim's words, and the slider over stored runs."""

import json
import re
from functools import cache
from pathlib import Path

import pytest

import epilib
from epilib.display.document.inline_formulas import with_formulas, without_dollars
from epilib.display.results.audit import at_a_glance, tally
from epilib.display.results.findings import finding
from epilib.display.writers.markdown import prose_markdown

SIR = """
about: {fitted: tuned, paraphrased: count}
equations: |
  dS/dt = m - b*S*I - m*S
  dI/dt = b*S*I - (g + m)*I
  R0 = b/(g + m)
parameters: {b: 3, g: 0.5, m: 0.5}
initial: {S: 0.9, I: 0.1}
claims:
  - {id: right, r0: b/(g + m)}
  - {id: slip, where: Table 1, r0: b/g, says: "$R0 = b/g$", note: "It lacks $m$.", reading: error}
  - {id: carried, where: Table 2, r0: 2*b/g}
  - {id: smudged, r0: b/m, reading: unreadable}
  - {id: tuned, value: R0, is: 3}
  - {id: figure, unchecked: We have no figure.}
  - {id: count, identity: g, equals: m}
"""


@cache
def audit():
    return epilib.check(epilib.parse(SIR))


@pytest.mark.parametrize(
    "source, latex",
    [
        ("β₂s₁ < μ + d₃", r"\beta_{2}s_{1} < \mu + d_{3}"),
        ("z*a - b + b", "za - b + b"),
        ("βSI/N", r"\beta SI/N"),
        ("S* = N/R0", "S^{*} = N/R_{0}"),
        ("beta S^* I^* - mu", r"\beta S^{*}I^{*} - \mu"),
        ("a * -b", r"a \times -b"),
        ("2*3 != 1.2e-8", r"2 \times 3 \neq 1.2 \times 10^{-8}"),
        ("(a + b)^(n - 1) <= sqrt(c)", r"(a + b)^{n - 1} \leq \sqrt{c}"),
        ("-x^-1", "-x^{-1}"),
        ("9^9^9^9", "9^{9^{9^{9}}}"),
    ],
)
def test_a_formula_is_set_as_written(source, latex):
    assert prose_markdown(with_formulas(f"So ${source}$.")) == f"So ${latex}$."
    assert without_dollars(f"So ${source}$.") == f"So {source}."


@pytest.mark.parametrize(
    "text",
    [
        "from $5 to $10",
        r"$\href{page}{x}$",
        r"$\input{file}$",
        '$<img src="x">$',
        "$a # b$",
        "$5 % of it$",
        "$(a + b$",
        "$a^$",
        "$a*-b$",
        "$" + "(" * 150 + "a" + ")" * 150 + "$",
    ],
)
def test_what_is_no_formula_stays_text(text):
    assert with_formulas(text) == (text,)
    assert not re.search(r"[$\\]|<img", prose_markdown(with_formulas(text)))


@pytest.mark.parametrize(
    "path", sorted(Path(epilib.__file__).parent.glob("papers/*.yml")), ids=lambda p: p.stem
)
def test_every_formula_in_the_papers_words_is_read(path):
    texts = [text for claim in epilib.load(path).claims for text in (claim.says, claim.note)]
    assert [text for text in texts if "$" in without_dollars(text)] == []


def test_the_unreadable_and_the_fitted_are_counted_apart():
    assert tally(audit()) == {"holds": 1, "fails": 3, "undecided": 1, "unreadable": 1, "fitted": 1}
    assert "1 holds, 3 fail, 1 is undecided, 1 is unreadable and 1 holds only with" in str(audit())
    assert audit()["smudged"].verdict == "fails"


def test_each_outcome_has_its_own_sign_word_and_colour():
    cards = [audit()[name]._repr_markdown_() for name in ("right", "slip", "figure", "smudged", "tuned")]
    marks = [re.search(r'background-color: (#\w+).*?">(.)&nbsp;(\w+)', card).groups() for card in cards]
    assert [len(set(column)) for column in zip(*marks, strict=True)] == [5, 5, 5]


def test_a_carried_slip_is_one_card_that_keeps_every_anchor():
    card = finding(audit()["slip"], audit()["carried"], brief=True)._repr_markdown_()
    assert re.findall(r'id="finding-(\w+)"', card) == ["slip", "carried"]
    in_view = re.sub(r"(?s)<details>.*?</details>", "", card)
    assert "$R_{0} = b/g$" in in_view and "It lacks $m$." in in_view
    assert "derived" in card and "derived" not in in_view and "Table 2" not in in_view


def unfolded(card):
    return re.sub(r"(?s)<details>.*</details>", "", card._repr_markdown_())


def test_a_card_does_not_repeat_what_the_text_has_explained():
    card = finding(audit()["slip"], explained=True)
    assert "It lacks" in str(card) and "It lacks" not in unfolded(card) and "Fails" in unfolded(card)


def test_the_places_of_carried_slips_are_parted_alike():
    assert "Table 2; count; right" in str(
        finding(*map(audit().__getitem__, ["slip", "carried", "count", "right"]))
    )


def test_a_wall_of_algebra_is_folded_under_its_difference():
    long = " + ".join(f"b^{k}*g^{30 - k}*m" for k in range(1, 30))
    model = epilib.parse(SIR + f"  - {{id: wall, identity: {long}, equals: {long} + 7*m}}")
    card = finding(epilib.check(model)["wall"])
    assert "b^{17}" in card._repr_markdown_() and "b^{17}" not in unfolded(card)
    assert "7m$$" in unfolded(card)


def test_a_reading_does_not_repeat_the_verdict():
    (row,) = (line for line in str(audit()).splitlines() if line.startswith("smudged"))
    assert row.count("unreadable") == 1


def test_a_formula_broken_at_a_slash_gains_no_product():
    broken = prose_markdown(with_formulas("$(a + b + c + d)/(e + f + g + h)$"), room=12)
    assert r"\\" in broken and r"\times" not in broken


def test_printed_heads_only_what_is_printed():
    assert "printed" in str(audit()["slip"])
    assert "printed" not in str(audit()["count"]).lower()


def test_conclusions_take_their_marks_from_their_claims():
    glance = str(at_a_glance(audit(), ("First", "right", ""), ("Second", "right slip carried smudged", "")))
    assert re.search(r"First +holds\n", glance)
    assert re.search(r"Second +1 holds 2 fail 1 unreadable", glance)
    with pytest.raises(epilib.ModelError, match="no claim with the id 'lost'"):
        at_a_glance(audit(), ("Third", "lost", ""))


def test_a_stored_slider_has_the_values_that_a_pencil_gives():
    """R0 = b, and above 1 the stable point has S = 1/b and I = (1 - 1/b)/2."""
    figure = epilib.explore(epilib.parse(SIR), 20, "b", values=[4, 0.5, 2], thresholds="R0")
    stops = json.loads(re.search(r"json\">(.*)</script>", figure.slider)[1])
    assert [(stop["value"], stop["thresholds"], stop["rests"], stop["regime"]) for stop in stops] == [
        ("0.5", ["0.5"], ["1", "0"], 0),
        ("2", ["2"], ["0.5", "0.25"], 1),
        ("4", ["4"], ["0.25", "0.375"], 1),
    ]
    assert "starts at" in figure.picture().alt


def test_a_meaning_stays_text_in_a_slider():
    model = epilib.parse(SIR + 'meanings: {b: "</script><b>$x$"}\nunits: {b: "<i>", S: "<i>"}')
    slider = epilib.explore(model, 1, "b", values=[2, 3], thresholds="R0").slider
    assert slider.count("</script>") == 1 and "<i>" not in slider and "<b>$" not in slider


@pytest.mark.parametrize(
    "names, values, cause",
    [
        ("b g", [1, 2], "for one parameter"),
        ("b", [1, 1], "2 to 101"),
        ("b", [1, float("nan")], "a value of b"),
    ],
)
def test_a_stored_slider_refuses_bad_values(names, values, cause):
    with pytest.raises(epilib.ModelError, match=cause):
        epilib.explore(epilib.parse(SIR), 1, names, values=values)
