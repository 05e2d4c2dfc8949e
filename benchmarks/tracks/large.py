"""160 and 200 variables."""

import pandas as pd
from harness import standings
from harness.track import Track, by_name, per_variable
from peers.cma_es import Pycma
from problem_sets.large import large


class LargeTrack(Track):
    """Also gives the errors on the rotated ill-conditioned functions."""

    def tables(self, runs: pd.DataFrame, field: standings.Field) -> list[pd.DataFrame | str]:
        errors = standings.medians(runs).filter(like="rotated-", axis=0)
        if "L-BFGS-B" in field.peers:
            floored = errors.clip(lower=self.precision)
            errors["ours over L-BFGS-B"] = floored[field.ours] / floored["L-BFGS-B"]
        return [*super().tables(runs, field), errors.rename_axis("median error")]


TRACKS = [
    LargeTrack(
        name="large",
        problems=large,
        budget=per_variable(200),
        peers=lambda: by_name("L-BFGS-B") | {"VkD-CMA-ES": Pycma(vkd=True)},
        runs=3,
        libraries=("coco-experiment", "cma"),
    )
]
