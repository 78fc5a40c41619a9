foreach(name accuracy properties sizes threads)
    regsum_add_test(${name})
endforeach()
