foreach(name accuracy batch properties sets sizes small threads)
    regsum_add_test(${name})
endforeach()
