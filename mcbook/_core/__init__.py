"""What every method shares: input checks, densities, progress and quadrature."""
