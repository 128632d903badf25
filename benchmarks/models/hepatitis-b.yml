# Hepatitis B with carriers and vaccination at birth.
equations: |
  dS/dt = (1 - w)*Lambda + psi*V - beta*(I + eps*C)*S - (g3 + mu)*S
  dV/dt = w*Lambda + g3*S - (psi + mu)*V
  dL/dt = beta*(I + eps*C)*S - (sigma + mu)*L
  dI/dt = sigma*L - (g1 + mu)*I
  dC/dt = q*g1*I - (g2 + d + mu)*C
  dR/dt = (1 - q)*g1*I + g2*C - mu*R
  R0 = beta*sigma*Lambda*(psi + (1 - w)*mu)*(1 + eps*q*g1/(g2 + d + mu))/(mu*(psi + g3 + mu)*(sigma + mu)*(g1 + mu))
