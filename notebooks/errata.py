# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#     text_representation:
#       extension: .py
#       format_name: percent
#       format_version: '1.3'
#       jupytext_version: 1.19.8
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Errata
#
# This chapter gathers the five audits. The figure and the tables are computed from the papers' model files, so
# they cannot drift from the chapters.
#
# A *verdict* is computed from the equations. A *reading* says what we think the verdict means; the
# [front page](../book/index.md) defines them. We hold only text extracted from the papers. Damage that may come
# from the extraction is not counted against them, and a number that we fitted is not counted for them.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
import epilib
from epilib import show, table
from epilib.display import finding_link, tally
from epilib.display.document.inline_formulas import with_formulas
from epilib.display.document.prose import MARKS
from epilib.display.results.audit import badges
from epilib.display.results.findings import outcome, says
from epilib.model.readers.claim_keys import READINGS

names = {
    "sehar": "SEHAR",
    "smoke": "Smoke",
    "avian-flu": "Avian flu",
    "smokers": "Smokers",
    "dengue": "Dengue",
}
# A busy machine must not turn a verdict into "undecided".
audits = {p: epilib.check(epilib.load(p), timeout=1200) for p in names}
every = [v for audit in audits.values() for v in audit]


def part(paper, key):
    """The verdicts that the model file lists under this key."""
    audit = audits[paper]
    return audit.only(*audit.model.about.get(key, "").split())


def note(verdict):
    return with_formulas(verdict.claim.note)


def row_of(verdict):
    """The outcome, with those that fail sorted by their reading."""
    kind = outcome(verdict)
    words = {
        "fails": f"fails: {verdict.claim.reading}",
        "undecided": "cannot be checked",
        "unreadable": "unreadable in our copy",
        "fitted": "fitted, and not scored",
    }
    return kind, words.get(kind, kind)


markers = dict(zip(MARKS, "oXs^D", strict=True))
order = [
    "holds",
    *(f"fails: {reading}" for reading in READINGS),
    "cannot be checked",
    "unreadable in our copy",
    "fitted, and not scored",
]
rows = sorted(set(map(row_of, every)), key=lambda row: order.index(row[1]))
counts = {
    row: [sum(row_of(v) == row for v in audit) for audit in audits.values()]
    for row in rows
}
across, pitch = 10, 11.5  # marks in a line, and from paper to paper
chart = epilib.figure(
    height=360,
    caption=f"The {len(every)} statements that we checked, a mark for each. One "
    "slip often makes several fail, so this neither counts mistakes nor ranks "
    "the papers.",
    alt="A mark for each statement, by paper and reading. In all: "
    + "; ".join(f"{words}, {sum(n)}" for (_, words), n in counts.items()),
)
top = 0
for (kind, words), numbers in counts.items():
    for column, number in enumerate(numbers):
        chart.ax.scatter(
            [column * pitch + k % across for k in range(number)],
            [top + k // across for k in range(number)],
            s=34 if kind == "fails" else 22,
            marker=markers[kind],
            color=MARKS[kind][1],
            linewidths=0,
        )
    chart.ax.axhline(top - 1.2, color="#ccc", linewidth=0.6)
    chart.ax.text(-1.5, top, words, ha="right", va="center")
    chart.ax.text(5 * pitch + 2, top, sum(numbers), ha="right", va="center")
    top += (max(numbers) - 1) // across + 2.4
for column, name in enumerate(names.values()):
    chart.ax.text(column * pitch - 0.4, -2, name)
chart.ax.text(5 * pitch + 2, -2, "All", ha="right")
chart.ax.set(xlim=(-1, 5 * pitch + 2), ylim=(top - 1, -3.5))
chart.ax.set_axis_off()
chart

# %% [markdown]
# ## The main findings
#
# Each of these changes a stated result: a theorem, an equilibrium or what a run shows. In the SEHAR, avian-flu
# and dengue papers the theorems stand all the same.
#
# Each place in the paper links to the finding in its chapter, where the evidence is. The links work in the
# built book; in JupyterLab, open the chapter itself.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
table(
    ["Statement", "Correction"],
    [
        [
            (name, ", ", finding_link(v, paper), ": ", says(v)),
            (badges([v]), " ", note(v)),
        ]
        for paper, name in names.items()
        for v in part(paper, "headline")
    ],
)

# %% [markdown]
# ## The five papers side by side
#
# A part of a paper replicates **fully** when all its concluding statements hold, **not at all** when none
# does, and otherwise **in part**. The counts are of those statements alone, and not of the steps that lead
# to them. Those that are unreadable or cannot be checked stand apart.


# %% tags=["hide-input"] jupyter={"source_hidden": true}
def replication(verdicts):
    if not verdicts:
        return "none in the paper"
    count = tally(verdicts)
    held, scored = count["holds"], count["holds"] + count["fails"]
    if not scored:
        return "cannot be checked"
    word = {scored: "fully", 0: "not at all"}.get(held, "in part")
    apart = {"undecided": "cannot be checked", "unreadable": "unreadable"}
    aside = "".join(f"; {count[k]} {apart[k]}" for k in apart if count[k])
    return f"{word} ({held} of {scored}{aside})"


parts = ["equilibria", "theorems", "simulations"]
table(
    ["Paper", "Equilibria and $R_0$", "Stability theorems", "Simulations"],
    [
        [name, *(replication(part(paper, key)) for key in parts)]
        for paper, name in names.items()
    ],
)

# %% [markdown]
# The smokers paper has four stability theorems, and the two halves of its Theorem 2 are counted apart.
#
# The last column needs care. The SEHAR paper prints no values, so its numbers hold only with values that we
# fitted to them, and they are not scored. The smoke and dengue runs need a value or two that we recovered from
# the quoted results.
#
# The next table counts every statement that we checked. Most hold, and every paper's reproduction numbers
# are right.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
assert all(v.verdict == "holds" for v in every if v.claim.kind == "r0")
assert all(
    v.claim.kind == "unchecked" for v in every if v.verdict == "undecided"
)
assert tally(every)["holds"] > len(every) / 2
groups = {name: audits[paper] for paper, name in names.items()}
groups["All five"] = every
table(
    [
        "Paper",
        "Statements",
        "Hold",
        "Fail",
        "Cannot be checked",
        "Unreadable",
        "Fitted",
    ],
    [
        [name, len(group), *tally(group).values()]
        for name, group in groups.items()
    ],
)

# %% [markdown]
# A paper that prints more of its working has more that can be checked.
#
# ## The other substantive findings
#
# These are the errors, omissions and gaps that are not in the first table.

# %% tags=["hide-cell"] jupyter={"source_hidden": true, "outputs_hidden": true}
substantive = {"error", "omission", "gap in the proof"}


def others(paper):
    leading = {v.id for v in part(paper, "headline")}
    rows = [
        [(finding_link(v, paper), ": ", says(v)), v.claim.reading, note(v)]
        for v in audits[paper]
        if v.claim.reading in substantive and v.id not in leading
    ]
    return table(["Statement", "Reading", "Correction"], rows)


# %% [markdown]
# ### SEHAR
#
# The [chapter](sehar.ipynb) proves both theorems.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
others("sehar")

# %% [markdown]
# ### Smoke
#
# The [chapter](smoke.ipynb) restates the theorem, and follows the third equilibrium to its cycle.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
others("smoke")

# %% [markdown]
# ### Avian flu
#
# The [chapter](avian-flu.ipynb) maps the four regimes, and proves the endemic point stable.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
others("avian-flu")

# %% [markdown]
# ### Smokers
#
# The [chapter](smokers.ipynb) restates the three theorems.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
others("smokers")

# %% [markdown]
# ### Dengue
#
# The [chapter](dengue.ipynb) recovers the damaged table, and separates the real wave from the solver's.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
others("dengue")

# %% [markdown]
# ## Mistakes that recur
#
# Group the substantive statements that fail by the kind of thing that they say, and the same few steps
# turn up in paper after paper.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
steps = {
    "A Routh–Hurwitz table or list of conditions": "conditions routh hurwitz",
    "A stability theorem, or when a point exists": "stable unstable exists",
    "The list of equilibria": "at_most_equilibria",
    "A region or a total that should be kept": "invariant constant",
    "A simulation and its stated values": "value satisfied reaches stays peak trough trend",
}
known = " ".join(steps.values()).split()
failing = {
    name: {
        v.claim.kind
        for v in audits[paper]
        if v.verdict == "fails" and v.claim.reading in substantive
    }
    for paper, name in names.items()
}
papers = {
    step: [name for name in failing if failing[name] & set(kinds.split())]
    for step, kinds in steps.items()
}
papers["Another formula or inference"] = [
    name for name in failing if failing[name] - set(known)
]
assert len(papers["A Routh–Hurwitz table or list of conditions"]) == len(names)
table(["What fails", "In which papers"], papers.items())

# %% [markdown]
# Each has a cheap guard.
#
# - **The Routh–Hurwitz conditions are cut short or left untested** in all five. Often the one dropped is the last,
#   that the constant term is positive, and that one is the threshold. Count the conditions: a polynomial of
#   degree $n$ needs $n$. See [Routh–Hurwitz](routh-hurwitz.ipynb).
# - **A theorem leaves out who else can invade**, or where its point exists. Every class that is absent from an
#   equilibrium brings a condition of its own. See [what $R_0$ does not tell you](beyond-r0.ipynb).
# - **An equilibrium is missed** when a model has two sources of infection and only two cases are tried.
#   Factor the equations, and follow every factor. See [equilibria](equilibria.ipynb).
# - **A region is asserted** and never tested. Add up the equations, and look at the sign on its edge.
# - **A run does not come from the stated values.** Print them all, with the solver and its tolerances, and
#   compare the end of the run with the equilibrium's formula. See [simulations](simulation.ipynb).
#
# ## Misprints
#
# These are slips that the papers' later work does not carry. Those that may be faults of our copies are
# listed apart.


# %% tags=["hide-input"] jupyter={"source_hidden": true}
def folded(title, *readings):
    rows = [
        [f"{name}, {v.claim.where}", says(v), note(v)]
        for paper, name in names.items()
        for v in audits[paper]
        if v.claim.reading in readings
    ]
    found = table(["Where", "Statement", "Note"], rows)
    return show(found, fold=f"{title} ({len(rows)})")


show(
    folded("Misprints", "misprint"),
    folded("Unreadable in our copy", "unreadable"),
    folded("Not checkable, or a convention", "not checkable", "convention"),
)

# %% [markdown]
# ## Exercises
#
# ### Exercise 1: the condition that is dropped
#
# A paper finds the polynomial $\lambda^3 + a\lambda^2 + b\lambda + c$, and asks for $a > 0$ and $ab > c$.
# With a pencil, find whole numbers that meet both and give a positive root. Then state the full conditions.

# %%
cubic = epilib.routh("s^3 + a*s^2 + b*s + c")
answer = "..."  # such as "a > 0 and b > 0"
epilib.check_answer(answer, cubic.conditions, free="a b c")

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# The constant term is minus the product of the roots. If it is negative, the polynomial is negative at 0
# and positive far to the right, so it has a positive root. Take $a = b = 1$ and $c = -3$: the root is 1.
# The missing condition is $c > 0$.

# %%
assert epilib.check_answer(
    "a > 0 and c > 0 and a*b > c", cubic.conditions, free="a b c"
)
epilib.routh([1, 1, 1, -3])

# %% [markdown]
# ### Exercise 2: count before you solve
#
# Two of the papers miss an equilibrium. Without solving anything, decide from the avian-flu equations which
# sets of states can be positive at an equilibrium. A state cannot stay at 0 while a positive state feeds it.

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# Births keep $s_h$ positive. Infected birds feed $p_h$, which feeds $i_h$, which feeds $r_h$; so if $i_b$ is
# positive, everything is. If $i_b = 0$, then $p_h = 0$, and $i_h$ and $r_h$ are either both 0 or both
# positive. That makes three sets.

# %%
avian = epilib.load("avian-flu")
table(
    ["Positive states"], [[list(e.positive)] for e in epilib.equilibria(avian)]
)

# %% [markdown]
# ### Exercise 3: would a simulation have caught it
#
# An open question. The smokers paper's Theorem 5 is false. Take $b = 20$, draw the other parameters between 0.01 and 1,
# and keep the draws at which all five classes are positive. How often is that point unstable? What does the
# answer say about checking a theorem by a few runs?

# %% [markdown] jp-MarkdownHeadingCollapsed=true
# #### Solution

# %% [markdown]
# One way is to judge each draw exactly. The share depends on how the values are drawn, so try other ranges.

# %%
import random

smokers, draw = epilib.load("smokers"), random.Random(1)
outcomes = []
for _ in range(150):
    values = {p: f"{draw.randint(1, 100)}/100" for p in smokers.parameters}
    # With few births, the fullest point would seldom exist.
    found = epilib.points(smokers.with_values(values).with_values(b=20))
    outcomes += [p.stable for p in found if p.positive == smokers.states]
assert outcomes and all(outcomes)
table(
    ["Draws with that point", "Unstable"],
    [[len(outcomes), outcomes.count(False)]],
)

# %% [markdown]
# None of these draws refutes the theorem, so every run would have agreed with it. The
# counterexamples have rates of very different sizes. Agreement at sample points is no proof.
#
# ## Contesting a finding
#
# If you wrote one of these papers, or think that we have misread one, please
# [tell us](../book/contributing.md#contest-a-finding). A clean copy of a page is often enough to settle it.
