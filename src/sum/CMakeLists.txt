target_sources(regsum_objects PRIVATE default_choice.c plan.c status.c sum.c)
