foreach(name accuracy properties sets sizes threads)
    regsum_add_test(${name})
endforeach()
