target_sources(regsum_objects PRIVATE
    cells.c expansion.c far.c gaussians.c leaves.c near.c tensor.c translation.c tree.c)
