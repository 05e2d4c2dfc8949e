"""Trade a hollow drive shaft's mass against its twist, and plot the front to shaft.png."""

import math

from matplotlib.figure import Figure
from pymoo.core.problem import ElementwiseProblem
from pymoo.core.variable import Choice, Integer, Real
from pymoo.optimize import minimize

from pymoo_sns import AdaptiveSNS

TORQUE, LENGTH = 2000.0, 1.5  # N m, m
# Rounded: density in kg/m³, shear modulus in Pa, allowed shear stress in Pa.
MATERIALS = {
    "steel": (7850, 80e9, 160e6),
    "aluminium": (2700, 26e9, 70e6),
    "titanium": (4430, 43e9, 300e6),
}


class Shaft(ElementwiseProblem):
    """Tubes come in whole millimetres of outer diameter; the wall is machined to any thickness."""

    def __init__(self) -> None:
        variables = {
            "material": Choice(options=list(MATERIALS)),
            "diameter": Integer(bounds=(30, 90)),
            "wall": Real(bounds=(0.5, 14)),
        }
        super().__init__(vars=variables, n_obj=2, n_ieq_constr=2)

    def _evaluate(self, x, out, *args, **kwargs) -> None:
        density, modulus, allowed = MATERIALS[x["material"]]
        outer, inner = x["diameter"] / 1000, (x["diameter"] - 2 * x["wall"]) / 1000
        polar_moment = math.pi * (outer**4 - inner**4) / 32
        mass = density * LENGTH * math.pi * (outer**2 - inner**2) / 4
        twist = math.degrees(TORQUE * LENGTH / (modulus * polar_moment))
        stress = TORQUE * outer / 2 / polar_moment
        out["F"] = [mass, twist]
        out["G"] = [stress - allowed, x["diameter"] / x["wall"] - 40]  # a thinner wall buckles


res = minimize(Shaft(), AdaptiveSNS(), ("n_eval", 5000), seed=1)

print(f"{len(res.F)} designs, of which every tenth:")
for x, (mass, twist) in zip(res.X[::10], res.F[::10], strict=True):
    tube = f"{x['material']:<10}{x['diameter']} mm, wall {x['wall']:5.2f} mm"
    print(f"  {tube}: {mass:5.2f} kg, {twist:5.2f} degrees")

figure = Figure(layout="constrained")
axes = figure.subplots()
for material in MATERIALS:
    if len(front := res.F[[x["material"] == material for x in res.X]]):
        axes.scatter(*front.T, s=14, label=material)
axes.set(xlabel="mass (kg)", ylabel="twist (degrees)", xscale="log", yscale="log")
axes.legend()
figure.savefig("shaft.png")
