target_sources(regsum_objects PRIVATE reference.c series.c variants.c)
