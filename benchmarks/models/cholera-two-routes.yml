# Cholera, caught from people and from water.
equations: |
  dS/dt = Lambda - lam*S - mu*S
  dI/dt = lam*S - (gamma + d + mu)*I
  dR/dt = gamma*I - mu*R
  dB/dt = xi*I - delta*B
  lam = be*B/(K + B) + bh*I
  R0 = Lambda*(bh + be*xi/(K*delta))/(mu*(gamma + d + mu))
