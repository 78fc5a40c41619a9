target_sources(regsum_objects PRIVATE choose.c format.c load.c save.c)
