target_sources(regsum_objects PRIVATE
    advance.c energy.c eps.c field.c kernel.c splitting.c system.c)
