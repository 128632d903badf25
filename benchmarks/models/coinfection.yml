# Two pathogens that may share a host.
equations: |
  dS/dt = Lambda - (l1 + l2)*S + g1*I1 - mu*S
  dI1/dt = l1*S - s2*l2*I1 - (g1 + d1 + mu)*I1
  dI2/dt = l2*S - s1*l1*I2 + g3*C - (d2 + mu)*I2
  dC/dt = s2*l2*I1 + s1*l1*I2 - (g3 + d3 + mu)*C
  N = S + I1 + I2 + C
  l1 = b1*(I1 + C)/N
  l2 = b2*(I2 + C)/N
  R0 = Max(b1/(g1 + d1 + mu), b2/(d2 + mu))
