# Files, for the programs. Not part of the library.
file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(regsum_io STATIC ${sources})
target_link_libraries(regsum_io PUBLIC regsum_options m)
