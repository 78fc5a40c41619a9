add_library(regsum_mpi_objects OBJECT
    census.c costs.c curve.c exchange.c ghosts.c library.c moments.c node.c owners.c particles.c
    ranks.c ring.c sum.c tree.c)
set_target_properties(regsum_mpi_objects PROPERTIES
    POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
target_link_libraries(regsum_mpi_objects PUBLIC regsum_options MPI::MPI_C)

# It calls functions that libregsum does not export, so it takes in those that it needs.
# Its users still link libregsum, for regsum_strerror and the rest.
add_library(regsum_mpi SHARED $<TARGET_OBJECTS:regsum_mpi_objects>)
target_link_libraries(regsum_mpi PRIVATE regsum_static PUBLIC MPI::MPI_C INTERFACE regsum_shared)
regsum_export_only(regsum_mpi regsum_mpi_)
set_target_properties(regsum_mpi PROPERTIES EXPORT_NAME mpi
    VERSION ${PROJECT_VERSION} SOVERSION ${regsum_soversion})
add_library(regsum::mpi ALIAS regsum_mpi)
