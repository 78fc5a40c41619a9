# find_package(regsum) gives regsum::regsum (shared) and regsum::static. If they were installed,
# it gives regsum::fortran too, and the component `mpi` gives regsum::mpi.
include(${CMAKE_CURRENT_LIST_DIR}/regsum-targets.cmake)

if(EXISTS ${CMAKE_CURRENT_LIST_DIR}/regsum_fortran-targets.cmake)
    include(${CMAKE_CURRENT_LIST_DIR}/regsum_fortran-targets.cmake)
    set(regsum_fortran_FOUND TRUE)
endif()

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
        set(regsum_NOT_FOUND_MESSAGE "The component ${regsum_component} is missing. There are two: \
fortran needs a regsum built with a Fortran compiler; mpi one built with MPI, and MPI for the \
language C.")
    endif()
endforeach()
