target_sources(regsum_objects PRIVATE answer.c cloud.c suite.c)
