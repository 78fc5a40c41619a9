# find_package(regsum) gives regsum::regsum (shared) and regsum::static. The component `mpi`, if it
# was installed, gives regsum::mpi.
include(${CMAKE_CURRENT_LIST_DIR}/regsum-targets.cmake)

if(mpi IN_LIST regsum_FIND_COMPONENTS AND EXISTS ${CMAKE_CURRENT_LIST_DIR}/regsum_mpi-targets.cmake)
    find_package(MPI QUIET COMPONENTS C)
    if(MPI_C_FOUND)
        include(${CMAKE_CURRENT_LIST_DIR}/regsum_mpi-targets.cmake)
        set(regsum_mpi_FOUND TRUE)
    endif()
endif()

foreach(regsum_component ${regsum_FIND_COMPONENTS})
    if(regsum_FIND_REQUIRED_${regsum_component} AND NOT regsum_${regsum_component}_FOUND)
        set(regsum_FOUND FALSE)
        set(regsum_NOT_FOUND_MESSAGE "The component ${regsum_component} is missing. The only one \
is mpi, which needs a regsum built with MPI, and MPI for the language C.")
    endif()
endforeach()
