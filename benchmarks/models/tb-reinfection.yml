# Tuberculosis with fast progression and reinfection.
equations: |
  dS/dt = Lambda - lam*S - mu*S
  dE/dt = (1 - f)*lam*S + s*lam*R - r*lam*E - (k + mu)*E
  dI/dt = f*lam*S + r*lam*E + k*E - (tau + d + mu)*I
  dT/dt = tau*I - (g + d2 + mu)*T
  dR/dt = g*T - s*lam*R - mu*R
  N = S + E + I + T + R
  lam = beta*I/N
  R0 = beta*(f*mu + k)/((k + mu)*(tau + d + mu))
