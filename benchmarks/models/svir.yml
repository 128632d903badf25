# Vaccination that takes time to protect.
equations: |
  dS/dt = mu - beta*S*I - (mu + alpha)*S
  dV/dt = alpha*S - b1*V*I - (g1 + mu)*V
  dI/dt = beta*S*I + b1*V*I - (gamma + mu)*I
  dR/dt = g1*V + gamma*I - mu*R
  R0 = mu*(beta + b1*alpha/(g1 + mu))/((mu + alpha)*(gamma + mu))
