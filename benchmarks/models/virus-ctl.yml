# A virus in a host, with a response of killer cells.
equations: |
  dx/dt = s - d*x - beta*x*v
  dy/dt = beta*x*v - a*y - p*y*z
  dv/dt = k*y - u*v
  dz/dt = c*y*z - b*z
  R0 = beta*s*k/(d*a*u)
