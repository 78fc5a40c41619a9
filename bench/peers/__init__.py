"""regsum beside the packages that pip and conda-forge have for the same job."""
