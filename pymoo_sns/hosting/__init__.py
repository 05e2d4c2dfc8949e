"""pymoo's terms in ours: variables, results, starts, budgets, Ctrl-C and checkpoints."""
