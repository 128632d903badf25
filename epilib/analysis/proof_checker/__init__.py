"""Checks a certificate from the model's equations, with none of the code that searched for it.

The checker looks for nothing. It takes the certificate's word for what to do next, does it in exact
arithmetic, and rejects the proof at the first step that does not follow. It trusts FLINT to add, multiply,
divide and factor polynomials, and SymPy to substitute and differentiate. Read it in this order:

1. `arithmetic`: polynomials, fractions and determinants.
2. `regions`: what shows a polynomial positive, and why a substitution or a split into cases loses no point.
3. `roots` and `premises`: from conditions with roots, Max and weak inequalities to polynomial facts.
4. `identities` and `equations`: fixed parameters, counters, totals, kinks and the Jacobian.
5. `eigenvalues` and `invasion`: the theorems of Liénard and Chipart, and of Perron and Frobenius.
6. `global_facts`, `global_descent` and `global_proof`: Lyapunov functions and LaSalle's principle.
7. `claims` and `verify`: that what was proved is what was claimed.
"""
