format: 1
name: SIRS
about: {title: Waning immunity}
time_unit: days
equations: |
  dS/dt = Lambda - force*S - mu*S + omega*R
  dI/dt = force*S - (gamma + mu)*I
  dR/dt = gamma*I - (mu + omega)*R
  force = beta*I
  R0 = beta*Lambda/(mu*(gamma + mu))
assume: [omega < gamma]
infected: [I]
new_infections: {I: force*S}
parameters: {Lambda: 10, beta: 1/1000, gamma: 0.2, mu: 1%, omega: 0.05}
initial: {S: Lambda/mu - 10, I: 10}
meanings: {omega: loss of immunity}
units: {omega: 1/day}
sources: {omega: assumed}
claims:
  - {id: r0, where: Section 2, r0: R0}
  - {id: free, stable: [S], when: [R0 < 1]}
  - {id: endemic, component: S, point: [S, I, R], equals: gamma/beta, reading: misprint}
  - {id: number, value: R0, is: 4.76}
