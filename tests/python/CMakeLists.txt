# Against the build tree's package. tests/install runs the same suite on what pip installs.
if(REGSUM_PYTHON_MODULE AND REGSUM_BENCH)
    regsum_add_pytest(python)
    set_property(TEST python APPEND PROPERTY ENVIRONMENT PYTHONPATH=${PROJECT_BINARY_DIR}/python)
endif()
