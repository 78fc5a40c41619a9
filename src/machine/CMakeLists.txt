target_sources(regsum_objects PRIVATE cpus.c identity.c limits.c pinning.c sysfile.c topology.c)
