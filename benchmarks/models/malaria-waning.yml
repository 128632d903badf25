# Malaria with waning immunity and deaths from disease.
equations: |
  dSh/dt = Lh - lh*Sh + rho*Rh - mh*Sh
  dEh/dt = lh*Sh - (sh + mh)*Eh
  dIh/dt = sh*Eh - (g + d + mh)*Ih
  dRh/dt = g*Ih - (rho + mh)*Rh
  dSv/dt = Lv - lv*Sv - mv*Sv
  dEv/dt = lv*Sv - (sv + mv)*Ev
  dIv/dt = sv*Ev - mv*Iv
  Nh = Sh + Eh + Ih + Rh
  lh = a*bh*Iv/Nh
  lv = a*bv*Ih/Nh
  R0 = sqrt(a**2*bh*bv*mh*Lv*sh*sv/(Lh*mv**2*(sh + mh)*(g + d + mh)*(sv + mv)))
