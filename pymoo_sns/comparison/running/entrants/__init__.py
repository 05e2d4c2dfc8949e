"""Whatever competes: pymoo algorithms, Optuna samplers, SciPy's methods, or a user's own."""
