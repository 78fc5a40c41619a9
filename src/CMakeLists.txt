# The library's layers, from the bottom up. tests/architecture checks that includes run one way.
foreach(layer base machine tiles methods variants choice plan validate tune dynamics advice)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${layer}/*.c)
    target_sources(regsum_objects PRIVATE ${sources})
endforeach()

if(REGSUM_MPI)
    add_subdirectory(mpi)
endif()
if(REGSUM_PROGRAMS)
    add_subdirectory(io)
    add_subdirectory(programs)
endif()
