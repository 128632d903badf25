# Two groups that infect each other.
equations: |
  dS1/dt = L1 - (b11*I1 + b12*I2)*S1 - m1*S1
  dI1/dt = (b11*I1 + b12*I2)*S1 - (g1 + m1)*I1
  dR1/dt = g1*I1 - m1*R1
  dS2/dt = L2 - (b21*I1 + b22*I2)*S2 - m2*S2
  dI2/dt = (b21*I1 + b22*I2)*S2 - (g2 + m2)*I2
  dR2/dt = g2*I2 - m2*R2
  R0 = (b11*L1/(m1*(g1 + m1)) + b22*L2/(m2*(g2 + m2)) + sqrt((b11*L1/(m1*(g1 + m1)) - b22*L2/(m2*(g2 + m2)))**2 + 4*b12*b21*L1*L2/(m1*m2*(g1 + m1)*(g2 + m2))))/2
