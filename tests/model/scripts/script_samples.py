"""Scripts that all solve one model, each in a way of its own."""

#: At S, I, R = 5, 3, 2 and beta, gamma, N = 0.3, 0.1, 10.
RATES = (-0.45, 0.15, 0.3)

PYTHON_HEAD = "import math\nimport numpy as np\nfrom scipy.integrate import odeint, solve_ivp\n"
PYTHON = {
    "arguments under other names": """
def f(y, t, b, g, n):
    S, I, R = y
    return -b*S*I/n, b*S*I/n - g*I, g*I
g, b = 0.3, 0.1
odeint(f, (5, 3, 2), np.linspace(0, 9), args=(g, b, 10))
""",
    "values set late, and again after the run": """
beta, gamma, N = 9, 0.1, 10
def f(t, y):
    return [-beta*y[0]*y[1]/N, beta*y[0]*y[1]/N - gamma*y[-2], gamma*y[1]]
beta = 0.15
beta *= 2
solve_ivp(y0=[5, 3, 2], fun=f, t_span=(0, 9))
beta = 7
""",
    "a default is fixed by the definition": """
gamma = 0.1
def f(t, y, beta, gamma=gamma):
    dy = np.zeros_like(y)
    x = beta*y[0]
    x = x*y[1]/sum(y)
    dy[0], dy[2] = -x, gamma*y[1]
    dy[1] = -dy[0] - dy[2]
    return dy
gamma = 5
odeint(f, np.array([5., 3, 2]), [0, 9], (0.3,), tfirst=True)
""",
    "a dict that changes under another name": """
p = dict(beta=1, gamma=0.1)
q = p
q["beta"] = 0.3
kept = {**p, "gamma": 8}
def model(y, beta, gamma):
    S, I, _ = y
    return np.array([-beta*S*I, beta*S*I - gamma*I*10, gamma*I*10]) / 10
solve_ivp(lambda t, y: model(y, **p), [0, 9], [5] + [3, 2])
""",
    "a class": """
class SIR:
    N = 10
    def __init__(self, beta, gamma=0.1):
        self.beta, self.gamma = beta, gamma
    @staticmethod
    def force(b, x):
        return b*x
    def rates(self, t, y):
        S, I = y[:2]
        new = self.force(self.beta, I/self.N)*S
        return [-new, new - self.gamma*I, self.gamma*I]
    def run(self, y0):
        return solve_ivp(self.rates, (0, 9), y0)
if __name__ == "__main__":
    m = SIR(1)
    m.beta = 0.3
    m.run([5, 3, 2])
""",
    "precedence, a closure and a check": """
def make(beta, gamma):
    def f(y, t):
        if y[0] < 0:
            raise ValueError("negative")
        a = -2**2/-4*beta*y[0]*y[1]/2/5
        return [-a, a - gamma*y[1]*2**3**0/2, math.log(8, 2)*gamma*y[1]/3]
    return f
y0 = [0]*3
y0[0], y0[1:] = 5, [3, 2]
odeint(make(0.3, 0.1), y0, range(9))
""",
}

R = {
    "the list hides a global, and the first of two names counts": """
beta <- 9; gamma <- 0.1; c <- 4
f <- function(t, y, p) with(as.list(c(y, p)), {
  N = sum(y)
  beta * S * I / N -> new
  return(list(c(-new, new -
    gamma * I, gamma * I), extra = N))
})
p <- c(beta = 1, beta = 2)
p["beta"] <- 0.3
deSolve::ode(func = f, c(S = 5, I = 3, R = 2), parm = p, times = 0:9)
""",
    "places, fields and further arguments": """
f <- function(time, x, p, N = 2 * half) {
  half <- 5
  dx <- numeric(length(x))
  dx[1] <- -p$b * x[1] * x[[2]] / N
  dx[3] <- p[["g"]] * x[2]
  dx[2] <- -dx[1] - dx[3]
  list(dx)
}
p <- list(b = 0.3, g = 0.1)
q <- p
q$b <- 9
run <- function(...) deSolve::lsoda(c(5, 3, rep(2, 1)), seq(0, 9, by = 1), f, p, ...)
run(N = 10)
""",
    "precedence and names given late": """
f <- function(t, y, p) {
  S <- y["S"]; I <- y["I"]
  a <- -2^2 / -4 * p["beta.h"] * S * I / 2 / 5
  list(c(-a, a - p[2] * I * 2**3^0 / 2, log(8, base = 2) * p[2] * I * 3^-1))
}
y0 <- c(5L, 3, 2)
names(y0) <- c("S", "I", "R")
p <- setNames(c(9, 0.1), c("beta.h", "g"))
change <- function() p[1] <<- 0.3
change()
k <- with(as.list(p), eval(expression(g * 2)))
deSolve::ode(y0, 0:9, f, p)
""",
}

MATLAB = {
    "a handle keeps the values of its time": """
beta = 0.3; gamma = 0.1; N = 10;
f = @(t,y) [-beta*y(1)*y(2)/N; beta*y(1).*y(2)./N - gamma*y(2)
            gamma*y(end-1)];
beta = 9;
[t, y] = ode45(f, [0 9], [5 3 2]');
""",
    "globals, a struct and further arguments": """
function main
  global gamma
  gamma = 9; p.b = 0.3; p.n = 10;
  q = p; q.b = 7;
  gamma = 0.1;  % it's late
  ode45(@(t, y) rates(t, y, p), 0:9, [5; 3; 2]);
end
function dy = rates(~, y, par)
  global gamma
  %{
  gamma = 3;
  %}
  dy = zeros(size(y));
  dy(1) = -par.b*y(1)*y(2) ...
      /par.n;
  dy(3,1) = gamma*y(2);
  dy(2) = -sum(dy([1 3]));
end
""",
    "precedence, and spaces in brackets": """
function main
p = [0.3 1 -0.9];
ode45(@(t, y) rates(y, p(1), p(2) + p(3)), [0, 9], [5 3 2]);
function d = rates(y, g, b)
[S, I] = deal(y(1), y(2));
a = -2^2/-4*g*S*I/2/5 * 2^3^2/64 * 2^-1^2*4;
d = [-a a - b*I +b*I]';
""",
}

MATHEMATICA = {
    "values set after the equations": """
eqs = {s'[t] == -\\[Beta] s[t] i[t]/n[t], i'[t] == \\[Beta]/n[t] s[t] i[t] - g i[t], (* a (* b *) c *)
   r'[t] == g i[t]};
n[t_] := s[t] + i[t] + r[t]
\\[Beta] = 9; \\[Beta] = 3*^-1; g = 1/10;
NDSolve[Join[eqs, {s[0] == 5, i[0] == 3, r[0] == 2}], {s, i, r}, {t, 0, 9}]
g = 4;
""",
    "a value is fixed when it is used": """
b = 0.3; new = b s[t] i[t]/10; b = 9;
rules = {Subscript[g, 1] -> 0.1, Subscript[g, 1] -> 5};
NDSolve[{D[s[t], t] == -new, Derivative[1][i][t] == new - Subscript[g, 1] i[t],
  r'[t] == Subscript[g, 1] i[t], {s[0], i[0], r[0]} == {5, 3, 2}} /. rules, {s, i, r}, {t, 0, 9}]
""",
    "scopes and precedence": """
g = 9;
solve[b_] := Module[{g = 0.1, a}, a = -2^2/-4 b s[x] i[x]/2/5 2^3^0/2;
  NDSolve[{s'[x] == -a, i'[x] == a - 1/2 g i[x] 2, r'[x] == Log[2, 8] g i[x] 3^-1,
    s[0] == 5, i[0] == 3, r[0] == 2}, {s, i, r}, {x, 0, 9}]]
solve[0.3]
""",
}

ODIN = {
    "a file of its own": """
deriv(S) <- -new
deriv(I) <- new - gamma * I
deriv(R) <- gamma * I
new <- beta * S * I / N
N <- S + I + R
output(N) <- TRUE
initial(S) <- 8 - I0
initial(I) <- I0
initial(R) <- 2
I0 <- user(3, min = 0)
beta <- parameter(0.3)
gamma <- 1 / 10
""",
    "values given to the generator": """
sir <- odin::odin({
  deriv(S) <- -beta * S * I / 10
  deriv(I) <- beta * S * I / 10 - gamma * I
  deriv(R) <- gamma * I
  initial(S) <- 5; initial(I) <- 3; initial(R) <- 2
  beta <- user(9)
  gamma <- user()
})
model <- sir$new(user = list(beta = 1, gamma = 0.1))
model$set_user(beta = 0.3)
model$run(seq(0, 9))
""",
}

SAMPLES = {
    **{f"{name}.py": PYTHON_HEAD + text for name, text in PYTHON.items()},
    **{f"{name}.R": text for name, text in (R | ODIN).items()},
    **{f"{name}.m": text for name, text in (MATLAB | MATHEMATICA).items()},
}
