# Dengue with latency in host and vector, under mass action.
equations: |
  dSh/dt = Lh - bh*Sh*Iv - mh*Sh
  dEh/dt = bh*Sh*Iv - (sh + mh)*Eh
  dIh/dt = sh*Eh - (g + d + mh)*Ih
  dRh/dt = g*Ih - mh*Rh
  dSv/dt = Lv - bv*Sv*Ih - mv*Sv
  dEv/dt = bv*Sv*Ih - (sv + mv)*Ev
  dIv/dt = sv*Ev - mv*Iv
  R0 = sqrt(bh*bv*Lh*Lv*sh*sv/(mh*mv**2*(sh + mh)*(g + d + mh)*(sv + mv)))
