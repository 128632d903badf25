"""Which states are infected, and which terms are new infections, read from the shape of the equations.

A contact is a term that needs two states, leaves one of them and enters another equation; the state that
it does not use up is infectious. The infected states are those on a cycle of contact and progression.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from epilib.analysis.algebra.polynomials import symbols_in
from epilib.analysis.formulas.graphs import components, reachable
from epilib.analysis.formulas.specialised_models import counters
from epilib.analysis.formulas.terms import is_negative, needs, split_terms, zeroed
from epilib.analysis.structure.faces import Face
from epilib.model.model import Model


@dataclass(frozen=True, eq=False)
class Term:
    state: sp.Symbol
    formula: sp.Expr
    #: The states without which it vanishes.
    drivers: frozenset[sp.Symbol]
    #: Without its sign, numbers and branching fractions: what it shares with its twin in another equation.
    rate: sp.Expr

    @property
    def gain(self) -> bool:
        return not is_negative(self.formula)


class Network:
    """A model's terms, and where each gain comes from."""

    def __init__(self, model: Model) -> None:
        self.model = model
        states = dict.fromkeys(model.states)
        shares = {*(1 - p for p in model.fractions), *symbols_in(model.fractions)}
        self.terms = [
            Term(
                state,
                term,
                frozenset().union(*needs(term, states)),
                sp.Mul(*(f for f in sp.Mul.make_args(term) if not f.is_Number and f not in shares)),
            )
            for state, f in model.rhs.items()
            for term in split_terms(f, model)
        ]
        self.gains = [t for t in self.terms if t.gain]
        self.losses: dict[sp.Expr, list[Term]] = defaultdict(list)
        for term in self.terms:
            if not term.gain:
                self.losses[term.rate].append(term)
        #: For each gain, the other states that lose it.
        self.donors = {t: self._donors(t) for t in self.gains}

    def _donors(self, gain: Term) -> list[sp.Symbol]:
        donors = [t.state for t in self.losses.get(gain.rate, ()) if t.state != gain.state]
        if donors or len(gain.drivers) < 2:
            return donors
        # The loss may have another coefficient, as when the two states differ in units.
        own = _in_states(gain, self.model)
        same = (t for t in self.terms if not t.gain and t.drivers == gain.drivers and t.state != gain.state)
        return [t.state for t in same if t.state in t.drivers and _in_states(t, self.model) == own]

    @cached_property
    def contacts(self) -> list[Term]:
        return [t for t in self.gains if len(t.drivers) > 1 and t.drivers.intersection(self.donors[t])]

    @cached_property
    def sourced(self) -> set[sp.Symbol]:
        return {t.state for t in self.gains if not t.drivers}

    @cached_property
    def wholes(self) -> set[sp.Symbol]:
        """The states that count a whole population, as N does in b*S*I/N and in b*(N - E - I)*I."""
        states, found = set(self.model.states), set()
        products = (part.args for f in self.model.rhs.values() for part in f.atoms(sp.Mul))
        for factors in products:
            moving = [f for f in factors if not states.isdisjoint(f.free_symbols)]
            for f in moving if len(moving) > 1 else ():
                added = [x for x in f.args if -x not in states] if f.is_Add else []
                if len(added) == 1 and added[0] in states:
                    found.add(added[0])
                elif f.is_Pow and f.base in states and f.exp.is_negative:
                    found.add(f.base)
        return found

    @cached_property
    def progression(self) -> dict[sp.Symbol, set[sp.Symbol]]:
        """The states that each state feeds other than by contact."""
        edges, contacts = defaultdict(set), set(self.contacts)
        for term in self.gains:
            for driver in term.drivers if term not in contacts else ():
                edges[driver].add(term.state)
        return edges

    def _infectious(self, contact: Term) -> set[sp.Symbol]:
        # A free virus is used up along with the cell that it enters, but is made downstream of it.
        spared = set(contact.drivers.difference(self.donors[contact]))
        return spared or (reachable([contact.state], self.progression) & contact.drivers) - self.sourced

    @cached_property
    def susceptible(self) -> set[sp.Symbol]:
        consumed = {x for t in self.contacts for x in t.drivers - self._infectious(t)}
        fed = {t: reachable([t.state], self.progression) for t in self.contacts}
        return consumed - {x for t in self.contacts for x in (t.state, *(self._infectious(t) & fed[t]))}

    @property
    def never_replenished(self) -> bool:
        """Whether there are susceptibles, and nobody is born or moves in among them."""
        arrivals = [t for t in self.gains if t.state in self.susceptible and not self._is_transfer(t)]
        return bool(self.susceptible) and not arrivals

    @cached_property
    def infected(self) -> Face:
        edges = defaultdict(set, {x: set(fed) for x, fed in self.progression.items()})
        by_contact = [(x, t.state) for t in self.contacts for x in self._infectious(t)]
        for x, y in by_contact:
            edges[x].add(y)
        for term in set(self.gains) - set(self.contacts):
            # A gain that needs two states and uses up neither is not driven by the healthy one.
            for x in term.drivers & self.susceptible if len(term.drivers) > 1 else ():
                if not any(term.state == t.state and t.drivers == {x} for t in self.gains):
                    edges[x].discard(term.state)
        always = self.sourced | self.wholes
        nodes = [x for x in self.model.states if x not in always]
        edges = defaultdict(set, {x: edges[x] - always for x in nodes})
        backwards = {y: [x for x in nodes if y in edges[x]] for y in nodes}
        produced = [(x, t.state) for t in self.gains if not self._is_transfer(t) for x in t.drivers]
        sure = [(x, t.state) for t in self.contacts if not self.is_meal(t) for x in self._infectious(t)]
        cycles: list[sp.Symbol] = []
        contagious: set[sp.Symbol] = set()
        for group in map(set, components(nodes, edges)):
            spreads = any(x in group and y in group for x, y in by_contact)
            # With no susceptible state written, as in beta*i*(1 - i), infection looks like plain growth.
            grows = any(x in group and y in group for x, y in produced) and not group & self.susceptible
            cycles += group if spreads or grows else ()
            contagious.update(group if any(x in group and y in group for x, y in sure) else ())
        if contagious:
            # Beside a true infection, what multiplies and infects nobody is a predator, a defence or a host.
            infecting = reachable((x for x, _ in sure if x in backwards), backwards)
            met = {x for t in self.terms if t.state in contagious for x in t.drivers}
            rivals = {t.state for t in self.contacts if contagious.isdisjoint(t.drivers)} - met
            cycles = [x for x in cycles if x in infecting or x in rivals]
        between = reachable(cycles, edges) & reachable(cycles, backwards)
        between.update(x for x in self.hosts_or_strains(between) if x.name[0] in "Ii")
        return tuple(x for x in self.model.states if x in between)

    def hosts_or_strains(self, infected: Collection[sp.Symbol]) -> list[sp.Symbol]:
        """The states that multiply from nothing, and on which an infection feeds that multiplies alone too.

        A host that passes its infection on at birth has the same equations as a strain that another
        superinfects, when the susceptibles of both are eliminated.
        """
        alone = {t.state for t in self.gains if t.drivers == {t.state} and not _cancels(t, self.terms)}
        fed_on = {
            x for t in self.contacts if t.state in infected and t.state in alone for x in self.donors[t]
        }
        shut = alone - {t.state for t in self.gains if t.state not in t.drivers}
        return [x for x in self.model.states if x in fed_on & shut and x not in infected]

    def is_meal(self, contact: Term) -> bool:
        """Whether a state multiplies on another at some yield, so that no individuals move between them."""
        return contact.state in contact.drivers and not self.losses.get(contact.rate)

    def closure(self, infected: Face, face: Face) -> Face:
        """With each absent state that infection feeds and that feeds it back: none may be left out of R0."""
        zero = [x for x in self.model.states if x not in face]
        edges = defaultdict(set)
        for term in self.gains:
            if len(needed := term.drivers.difference(face)) == 1:
                edges[next(iter(needed))].add(term.state)
        loops = [group for group in components(zero, edges) if not set(group).isdisjoint(infected)]
        return tuple(x for x in self.model.states if x in infected or any(x in group for group in loops))

    def missing(self, infected: Face, face: Face) -> list[sp.Symbol]:
        """The susceptible states that are 0 on the face, though one needs no infection to be in them."""
        after = {x for x in reachable(infected, self.progression) if x not in self.progression[x]}
        naive = self.susceptible - after
        return [x for x in self.model.states if x in naive and x not in face]

    def _is_transfer(self, gain: Term) -> bool:
        return bool(gain.drivers.intersection(self.donors[gain]))

    @cached_property
    def populations(self) -> list[list[sp.Symbol]]:
        """The groups of states between which individuals move."""
        edges = defaultdict(set)
        for term, donors in self.donors.items():
            for donor in donors:
                edges[donor].add(term.state)
                edges[term.state].add(donor)
        groups = components(self.model.states, edges)
        for group in list(groups):
            for x in reversed([x for x in counters(self.model) if x in group]):
                if len(group) > 1 and self._counts_again(x, group):
                    group.remove(x)
                    groups.append([x])
        return groups

    def _counts_again(self, counter: sp.Symbol, group: list[sp.Symbol]) -> bool:
        """Whether the group as a whole gains all that the counter does, as with cumulative cases."""
        own, total = (sp.expand(sp.Add(*map(self.model.rhs.get, xs))) for xs in ([counter], group))
        return set(sp.Add.make_args(own)) <= set(sp.Add.make_args(total))

    def splits(self, infected: Collection[sp.Symbol]) -> list[list[Term]]:
        """Choices of the new infections, from the usual one to the one that asks least of the parameters."""
        terms = [t for t in self.terms if t.state in infected and t.drivers.intersection(infected)]
        moves = {t for t in terms if t.gain and len(t.drivers) == 1 and self._is_transfer(t)}
        gains = [t for t in terms if t.gain and t not in moves and not _cancels(t, terms)]
        entered = {t.state for t in self.contacts}
        usual = [
            t
            for t in gains
            if len(t.drivers) > 1 or t.state in entered or self.donors[t] or self._discounts(t, terms)
        ]
        self_made = [t for t in gains if t in usual or t.drivers == {t.state}]
        discounts = list(dict.fromkeys(d for t in usual for d in self._discounts(t, terms)))
        choices = [[*usual, *discounts], usual, self_made, gains]
        return [choice for k, choice in enumerate(choices) if choice and choice not in choices[:k]]

    def _discounts(self, gain: Term, terms: list[Term]) -> list[Term]:
        """The losses that are parts of the same product, as -beta*I*V is of beta*I*(N - I - V)."""
        rates = {p for p, k in gain.formula.as_powers_dict().items() if p in self.model.parameters and k == 1}
        losses = [t for t in terms if t.state == gain.state and not t.gain and gain.drivers <= t.drivers]
        refunds = {t.rate for t in self.gains if t.state in self.donors[gain]}
        return [t for t in losses if (rates & t.formula.free_symbols or t.rate in refunds) and _order(t) > 1]


def _cancels(gain: Term, terms: list[Term]) -> bool:
    """Whether it only takes back a loss while cases are few, as in the rate m0 + (m1 - m0)*h/(h + I)."""
    x = gain.state
    if gain.drivers != {x} or (slope := zeroed(gain.formula / x, [x])) == 0:
        return False
    return any(t.state == x and t.formula == -slope * x for t in terms)


def _order(term: Term) -> int:
    powers = term.formula.as_powers_dict()
    return sum(int(k) if (k := sp.S(powers.get(x, 1))).is_Integer else 1 for x in term.drivers)


def _in_states(term: Term, model: Model) -> sp.Expr:
    return term.formula.as_independent(*model.states, as_Add=False)[1]
