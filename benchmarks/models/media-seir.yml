# SEIR with quarantine, and contacts that saturate.
equations: |
  dS/dt = Lambda - beta*S*I/(1 + m*I) - mu*S
  dE/dt = beta*S*I/(1 + m*I) - (sigma + mu)*E
  dI/dt = sigma*E - (q + gamma + d + mu)*I
  dQ/dt = q*I - (g2 + d + mu)*Q
  dR/dt = gamma*I + g2*Q - mu*R
  R0 = beta*Lambda*sigma/(mu*(sigma + mu)*(q + gamma + d + mu))
