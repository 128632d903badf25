"""What `epilib analyze` prints: each thing once, and no name unexplained."""

from pathlib import Path

import pytest


@pytest.fixture
def analyze(run):
    def text(equations, *rest):
        Path("model.yml").write_text("\n".join([f'equations: "{equations}"', *rest]))
        done = run("analyze", "model.yml")
        assert done.status == 0
        return " ".join(done.out.split())

    return text


def test_a_fraction_and_a_counter_are_named_once(analyze):
    text = analyze(
        "S' = L - b*S*I - m*S; I' = b*S*I - (m + (1 - p)*d)*I; D' = (1 - p)*d*I",
        "parameters: {L: 4, b: 1, m: 1, d: 1, p: 0.5}",
    )
    assert (text.count("fraction"), text.count("set aside")) == (1, 1)


def test_a_closed_family_keeps_its_total_and_its_example_is_brief(analyze):
    text = analyze("S' = -b*S*I/N; I' = b*S*I/N - g*I; R' = g*I", "parameters: {b: 3, g: 1, N: 10}")
    assert "S* and R* may take any value with I + R + S = N" in text
    assert "with 1 eigenvalue in the right half-plane" in text and "polynomial" not in text
    assert "whole families. None is isolated." in text


def test_thresholds_and_stars_are_explained(analyze):
    text = analyze("x' = s - b*x*y - d*x; y' = b*x*y - a*y - p*y*z; z' = c*y*z - e*z; Rp = b*s/(a*d)")
    assert "The file's own Rp equals this R0" in text
    assert "Rinv_z is an invasion number" in text
    assert text.index("written _star") < text.index("x_star")


def test_a_counter_does_not_hide_the_endemic_point_from_a_new_notebook(run, monkeypatch):
    monkeypatch.setattr(
        "epilib.cli.notebook.rehearsal.rehearse",
        lambda steps, _: ("\n".join(step.code for step in steps), "{}", []),
    )
    Path("deaths.yml").write_text(
        "equations: S' = L - b*S*I - m*S; I' = b*S*I - (m + d)*I; D' = d*I\n"
        "parameters: {L: 4, b: 1, m: 1, d: 1}\n"
    )
    assert run("new", "deaths.yml").status == 0
    code = Path("deaths.py").read_text()
    assert 'epilib.stability(model, "S I"' in code and 'epilib.global_stability(model, "S"' in code
    assert "epilib.bifurcation(" in code
