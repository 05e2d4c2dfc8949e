"""What is optimised, a pymoo problem or an Optuna objective, and the record of its evaluations."""
