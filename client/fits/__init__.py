"""Relations fitted to the loaded magnitudes."""
