"""regsum beside the packages that pip installs for the same job."""
