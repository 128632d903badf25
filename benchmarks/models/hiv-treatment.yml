# HIV in stages, with treatment that may be stopped.
equations: |
  dS/dt = Lambda - lam*S - mu*S
  dI1/dt = lam*S - (s1 + t1 + mu)*I1
  dI2/dt = s1*I1 + w*T - (s2 + t2 + mu)*I2
  dT/dt = t1*I1 + t2*I2 - (w + mu)*T
  dA/dt = s2*I2 - (d + mu)*A
  N = S + I1 + I2 + T + A
  lam = beta*(I1 + e2*I2 + eT*T + eA*A)/N
  R0 = beta*(1 + ((e2 + eA*s2/(d + mu))*(s1*(w + mu) + w*t1) + eT*(t1*(s2 + t2 + mu) + t2*s1))/((s2 + t2 + mu)*(w + mu) - w*t2))/(s1 + t1 + mu)
