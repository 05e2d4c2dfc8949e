"""The pymoo algorithms. Import them from `pymoo_sns`."""
