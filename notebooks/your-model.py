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
# # Check your own model
#
# You have a model in a manuscript, your own or one that you are refereeing. This
# page takes it from the LaTeX source to a verdict on each claim. It needs a text
# editor and a terminal with `epilib` installed, and no Python until the last
# section.
#
# The commands below are really run. In the notebook, `save` stands in for your
# editor and `shell` for your terminal: type what is between the quotation marks.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

scratch = TemporaryDirectory()
folder = Path(scratch.name)


def save(name, text):
    (folder / name).write_text(text.lstrip("\n"), encoding="utf-8")


def shell(command, last=0):
    """Show what the command prints, or its last lines, and its exit status."""
    done = subprocess.run(
        [sys.executable, "-m", *command.split()],
        cwd=folder,
        env=os.environ | {"COLUMNS": "76", "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
    )
    lines = done.stdout.splitlines()[-last:]
    # Leave out the progress, which only a slow machine shows.
    told = [line for line in done.stderr.splitlines() if line[:1] != "["]
    print(*(lines or told[-last:]), sep="\n")
    if done.returncode:
        print(f"(exit status {done.returncode})")


# %% [markdown]
# ## Start from the manuscript
#
# Our example is an SIR model in which a fraction $p$ of newborns is vaccinated.
# The [manuscript](../book/manual/manuscripts.md) is made up, and has a slip in it.
# A file with only the equations, in LaTeX, as text from a PDF, or as you would
# type them, does as well for `epilib analyze`.

# %%
save(
    "draft.tex",
    r"""
\documentclass{article}
\begin{document}
\section{The model}
\begin{align}
  \frac{dS}{dt} &= (1 - p)\Lambda - \beta S I - \mu S, \\
  \frac{dI}{dt} &= \beta S I - (\gamma + \mu) I, \\
  \frac{dR}{dt} &= p\Lambda + \gamma I - \mu R.
\end{align}
The disease-free equilibrium is $E_0 = ((1 - p)\Lambda/\mu, 0, 0)$, and
\[ R_0 = \frac{\beta (1 - p)\Lambda}{\mu k}, \]
where $k = \gamma + \mu$. Without vaccination,
$R_0 = \beta\Lambda/(\mu k)$.
\end{document}
""",
)
shell("epilib check draft.tex")

# %% [markdown]
# **Read the first section against your manuscript.** Everything else follows from
# the equations as they were understood.
#
# The printed disease-free point leaves out the vaccinated, who are in $R$, so the
# exit status is 1. The last formula is skipped, and not failed, since it is about
# a special case. "Holds" means proved for all positive parameters, and is not the
# outcome of trying some values. Where `epilib` has neither a proof nor a
# counterexample, it says *undecided*.
#
# ## Add the values and the theorems
#
# `epilib import draft.tex -o draft.yml` writes what was read as a
# [model file](../book/manual/model-file.md), which you can correct and extend. The
# file is also short enough to type. Ours has values, and two theorems among its
# [claims](../book/manual/claims.md).

# %%
save(
    "draft.yml",
    """
equations: |
  S' = (1 - p)Λ - βSI - μS
  I' = βSI - (γ + μ)I
  R' = pΛ + γI - μR
  R0 = βΛ(1 - p)/(μ(γ + μ))
parameters: {Λ: 20, β: 0.001, γ: 0.18, μ: 0.02, p: 0.5}
initial: {S: 490, I: 10, R: 500}
claims:
  - {id: disease-free, equilibrium: {S: (1 - p)Λ/μ, R: pΛ/μ}}
  - {id: threshold, r0: R0}
  - {id: theorem-1, stable: [S, R], when: [p > 1/2]}
  - {id: theorem-2, stable: [S, I, R], when: [R0 > 1]}
""",
)
shell("epilib check draft.yml")

# %% [markdown]
# The disease-free point is now mended. Theorem 1 says that vaccinating half of the
# newborns is always enough, and fails at values that you can check by hand.
#
# ## Try other values
#
# `--set` changes a value without touching the file. With 90% vaccinated, only the
# disease-free point is left.

# %%
shell("epilib analyze draft.yml --set p=0.9", last=13)

# %% [markdown]
# A slip is refused with its cause, and never guessed at.

# %%
shell("epilib analyze draft.yml --set gama=0.1")

# %% [markdown]
# ## Keep the results
#
# | To get | Type |
# |---|---|
# | a run as CSV, and its plot | `epilib simulate draft.yml --until 300 --plot run.png > run.csv` |
# | one page with the derivations, proofs and figures | `epilib report draft.yml -o audit.html` |
# | the same as LaTeX, for a thesis | `epilib report draft.yml -o audit.tex` |
# | a notebook to work on, laid out like this book's chapters | `epilib new draft.yml` |
# | the results as data | `epilib check draft.yml --json` |
#
# No command replaces a file unless you add `--force`, and none ever replaces the
# model that it reads.

# %%
shell("epilib report draft.tex -o draft.tex --force")

# %% [markdown]
# ## Go on in Python
#
# The same file gives a model in a notebook, where each result shows itself.

# %%
import epilib

model = epilib.load(folder / "draft.yml")
epilib.diagram(model)

# %% [markdown]
# What should Theorem 1 have said? Solve $R_0 = 1$ for $p$.

# %%
epilib.critical_value(model, "p")

# %% [markdown]
# One run on each side of that value shows the difference.

# %%
runs = {
    f"$p = {p}$": epilib.simulate(model.with_values(p=p), until=300)
    for p in (0.5, 0.9)
}
epilib.plot(
    runs,
    "I",
    caption="The infection persists below the critical coverage, and dies out "
    "above it.",
)

# %% [markdown]
# ## Where next
#
# [The commands](../book/manual/commands.md) lists every option and the JSON, and
# [the limits](../book/manual/limits.md) say what `epilib` cannot decide. The
# [SEHAR chapter](sehar.ipynb) is a whole audit of a published paper.
