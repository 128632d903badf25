equations: |
  dS/dt = Lambda - beta_1*S*I_1 - beta_2*S*I_2 - mu*S
  dI_1/dt = beta_1*S*I_1 - gamma_1*I_1 - delta*I_1*I_2 - mu*I_1
  dI_2/dt = delta*I_1*I_2 + beta_2*S*I_2 - gamma_2*I_2 - mu*I_2
  R_1 = Lambda*beta_1/(mu*(gamma_1 + mu))
  R_2 = Lambda*beta_2/(mu*(gamma_2 + mu))
  Rinv_2 = (beta_2*(gamma_1 + mu)^2 + delta*(Lambda*beta_1 - mu*(gamma_1 + mu)))/(beta_1*(gamma_1 + mu)*(gamma_2 + mu))
infected: [I_1, I_2]
parameters:
  Lambda: 37
  mu: 0.015
  beta_1: 0.00018
  gamma_1: 0.24
  beta_2: 0.00049
  gamma_2: 0.31
  delta: 0.0037
initial:
  S: 1973
  I_1: 11
  I_2: 8
meanings: {"S": "susceptible", "I_1": "infected with strain 1", "I_2": "infected with strain 2", "Lambda": "recruitment of frogs", "mu": "natural loss of frogs", "beta_1": "transmission of strain 1", "gamma_1": "end of infection with strain 1", "beta_2": "transmission of strain 2", "gamma_2": "end of infection with strain 2", "delta": "takeover by strain 2"}
units: {"Lambda": "head per week", "mu": "per week", "beta_1": "per head per week", "gamma_1": "per week", "beta_2": "per head per week", "gamma_2": "per week", "delta": "per head per week"}
claims:
  - {"where": "Statement 1", "says": "the smallest bound that is right", "invariant": ["I_1 + I_2 + S <= Lambda/mu"]}
  - {"where": "Statement 2", "says": "the formula for S at E0", "component": "S", "point": ["S"], "equals": "Lambda/mu"}
  - {"where": "Statement 3", "says": "the formula for S at E1", "component": "S", "point": ["S", "I_1"], "equals": "(gamma_1 + mu)/beta_1"}
  - {"where": "Statement 4", "says": "the formula for I_1 at E1", "component": "I_1", "point": ["S", "I_1"], "equals": "mu*(R_1 - 1)/beta_1"}
  - {"where": "Statement 5", "says": "the greatest number of equilibria", "at_most_equilibria": 3}
  - {"where": "Statement 6", "says": "the entry of J in the parameters alone", "entry": "jacobian", "point": ["S"], "row": "I_1", "column": "I_1", "equals": "Lambda*beta_1/mu - gamma_1 - mu"}
  - {"where": "Statement 7", "says": "R_2 in the parameters alone", "strain": "I_2", "r0": "Lambda*beta_2/(mu*(gamma_2 + mu))"}
  - {"where": "Statement 8", "says": "Rinv_2 in the parameters alone", "identity": "Rinv_2", "point": ["S", "I_1"], "equals": "(beta_2*(gamma_1 + mu)^2 + delta*(Lambda*beta_1 - mu*(gamma_1 + mu)))/(beta_1*(gamma_1 + mu)*(gamma_2 + mu))"}
  - {"where": "Statement 9", "says": "the entry of the table", "routh": 1, "of": ["1", "a_1", "a_2", "a_3"], "free": ["a_1", "a_2", "a_3"], "equals": "-a_3/a_1"}
  - {"where": "Statement 10", "says": "conditions that are necessary and sufficient", "conditions": ["a_1 > 0", "a_2 > 0", "a_3 > 0"], "of": ["1", "a_1", "a_2", "a_3"], "free": ["a_1", "a_2", "a_3"]}
  - {"where": "Statement 11", "says": "the exact conditions for E0 to be stable", "stable": ["S"], "when": ["R_2 < 1"]}
  - {"where": "Statement 12", "says": "the exact conditions for E1 to exist and be stable", "exists": ["S", "I_1"], "when": ["R_1 > 1", "Rinv_2 < 1"]}
  - {"where": "Statement 12", "says": "the exact conditions for E1 to exist and be stable", "stable": ["S", "I_1"], "when": ["R_1 > 1", "Rinv_2 < 1"]}
  - {"where": "Statement 13", "says": "the value of R_2", "value": "R_2", "is": "7.61"}
  - {"where": "Statement 14", "says": "the value of S after 25 weeks", "reaches": {"S": "393"}, "at": 25}
