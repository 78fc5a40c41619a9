target_sources(regsum_objects PRIVATE contest.c crossover.c grid.c problem.c race.c tuner.c)
