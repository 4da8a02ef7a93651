"""The bodies of schemes that more than one suite judges."""

# Discontinuous Galerkin of degree 1, with Heun's method. Its user declares _volume.
GALERKIN = """on averages
carry s[i] = (u[i+1] - u[i-1]) / 4
let F[i+1/2] = rusanov(u[i] + s[i], u[i+1] - s[i+1])
let u1[i] = u[i] - dt/dx * (F[i+1/2] - F[i-1/2])
let s1[i] = s[i] - 3*dt/dx * (F[i+1/2] + F[i-1/2] - _volume(u[i], s[i]))
let G[i+1/2] = rusanov(u1[i] + s1[i], u1[i+1] - s1[i+1])
u[n+1, i] = (u[i] + u1[i] - dt/dx * (G[i+1/2] - G[i-1/2])) / 2
solve gradient s[n+1, i]:
  s[n+1, i] = (s[i] + s1[i] - 3*dt/dx * (G[i+1/2] + G[i-1/2] - _volume(u1[i], s1[i]))) / 2"""
