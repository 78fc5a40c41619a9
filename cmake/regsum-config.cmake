# find_package(regsum) gives regsum::regsum (shared) and regsum::static.
include(${CMAKE_CURRENT_LIST_DIR}/regsum-targets.cmake)
