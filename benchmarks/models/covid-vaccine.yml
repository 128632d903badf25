# COVID-19 with an imperfect vaccine, asymptomatic cases and waning immunity.
equations: |
  dS/dt = Pi - lam*S - (mu + nu)*S + omega*V + xi*R
  dV/dt = nu*S - (1 - eps)*lam*V - (mu + omega)*V
  dE/dt = lam*S + (1 - eps)*lam*V - (sigma + mu)*E
  dA/dt = (1 - p)*sigma*E - (gA + mu)*A
  dI/dt = p*sigma*E - (gI + h + d1 + mu)*I
  dH/dt = h*I - (gH + d2 + mu)*H
  dR/dt = gA*A + gI*I + gH*H - (xi + mu)*R
  N = S + V + E + A + I + H + R
  lam = beta*(I + eta*A)/N
  R0 = beta*sigma*(mu + omega + (1 - eps)*nu)/((mu + nu + omega)*(sigma + mu))*(p/(gI + h + d1 + mu) + eta*(1 - p)/(gA + mu))
