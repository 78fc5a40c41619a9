foreach(name accuracy errors properties sizes sort threads)
    regsum_add_test(${name})
endforeach()
