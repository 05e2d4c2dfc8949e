"""The mathematics of every method, on NumPy arrays. Private: nothing here knows pymoo or Optuna."""
