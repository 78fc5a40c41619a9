"""Figures and reports from regsum's output. Run as a module: `python3 -m plots --help`."""
