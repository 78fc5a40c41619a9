target_sources(regsum_objects PRIVATE
    blocks.c default_choice.c dense.c lopsided.c pack.c plan.c rules.c sort.c span.c status.c sum.c
    survey.c team.c)
