# Ebola, caught in the community, in hospital and at funerals.
equations: |
  dS/dt = Lambda - lam*S - mu*S
  dE/dt = lam*S - (a + mu)*E
  dI/dt = a*E - (h + gI + deI + mu)*I
  dH/dt = h*I - (gH + deH + mu)*H
  dF/dt = deI*I + deH*H - b*F
  dR/dt = gI*I + gH*H - mu*R
  N = S + E + I + H + R
  lam = (bI*I + bH*H + bF*F)/N
  R0 = a*(bI + bH*h/(gH + deH + mu) + bF*(deI + deH*h/(gH + deH + mu))/b)/((a + mu)*(h + gI + deI + mu))
