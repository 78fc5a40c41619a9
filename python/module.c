#include "python/binding.h"

PyMODINIT_FUNC PyInit__core(void) {
    static PyModuleDef definition = {.m_base = PyModuleDef_HEAD_INIT, .m_name = "regsum._core"};
    PyObject *module = find_signal_thread() ? PyModule_Create(&definition) : NULL;
    if (module && (PyModule_AddFunctions(module, plans_functions) != 0 ||
                   PyModule_AddFunctions(module, systems_functions) != 0 ||
                   PyModule_AddFunctions(module, choices_functions) != 0 ||
                   PyModule_AddStringConstant(module, "version", regsum_version()) != 0))
        Py_CLEAR(module);
    return module;
}
