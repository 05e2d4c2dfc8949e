"""Other libraries' optimisers as pymoo algorithms, so that `compare` scores them like the rest."""
