"""Size a hollow cantilever for the least cost: two real sizes, a stock wall and a metal."""

from pymoo.core.problem import ElementwiseProblem
from pymoo.core.variable import Choice, Integer, Real
from pymoo.optimize import minimize

from pymoo_sns import AdaptiveSNS

LENGTH, LOAD, MOST_SAG = 2.0, 8000.0, 0.008  # m, N, m
METALS = {  # density in kg/m³, modulus and allowed stress in Pa, price a kg
    "mild steel": (7850, 210e9, 150e6, 1.0),
    "alloy steel": (7850, 210e9, 450e6, 1.9),
    "aluminium": (2700, 69e9, 160e6, 3.2),
}


class Cantilever(ElementwiseProblem):
    """Each constraint is in its own units, which AdaptiveSNS does not mind."""

    def __init__(self) -> None:
        variables = {
            "width": Real(bounds=(0.04, 0.4)),
            "height": Real(bounds=(0.04, 0.4)),
            "wall_mm": Integer(bounds=(1, 15)),
            "metal": Choice(options=list(METALS)),
        }
        super().__init__(vars=variables, n_ieq_constr=4)

    def _evaluate(self, x, out, *args, **kwargs) -> None:
        density, modulus, allowed_stress, price = METALS[x["metal"]]
        width, height, wall = x["width"], x["height"], x["wall_mm"] / 1000
        inner_width, inner_height = width - 2 * wall, height - 2 * wall
        inertia = (width * height**3 - inner_width * inner_height**3) / 12
        out["F"] = price * density * LENGTH * (width * height - inner_width * inner_height)
        out["G"] = [
            LOAD * LENGTH * height / (2 * inertia) - allowed_stress,
            LOAD * LENGTH**3 / (3 * modulus * inertia) - MOST_SAG,
            height / wall - 60,  # or the web buckles
            height - 3 * width,  # or the beam twists
        ]


res = minimize(Cantilever(), AdaptiveSNS(), ("n_eval", 500), seed=1)
print(f"Cost {res.F[0]:.2f} after 500 evaluations")
print("  {metal}, {width:.4f} m by {height:.4f} m, with a wall of {wall_mm} mm".format(**res.X))
