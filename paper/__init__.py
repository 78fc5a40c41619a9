"""The paper of Ong, Christlieb and Quaife, redone through the `regsum` command."""
