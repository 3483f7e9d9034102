/* The part of a library that is the same in every binding. PHIGS_PYTHON is the interpreter that built it. */

#include <fenv.h>
#include <stdlib.h>

/* cffi would start Python as if it were the Fortran program, and so find no virtual environment. */
static void start_python(void) {
    PyPreConfig early;
    PyConfig config;
    PyStatus status;

    if (Py_IsInitialized())
        return;
    PyPreConfig_InitPythonConfig(&early);
    early.configure_locale = 0;
    early.utf8_mode = 1;
    status = Py_PreInitialize(&early);
    PyConfig_InitPythonConfig(&config);
    config.install_signal_handlers = 0;
    config.buffered_stdio = 0; /* Python is never shut down, so nothing would flush its buffers */
    if (!PyStatus_Exception(status))
        status = PyConfig_SetBytesString(&config, &config.program_name, PHIGS_PYTHON);
    if (!PyStatus_Exception(status))
        status = Py_InitializeFromConfig(&config);
    PyConfig_Clear(&config);
    if (PyStatus_Exception(status))
        Py_ExitStatusException(status);
    PyEval_SaveThread();
}

/* Makes a call into Python, which gives 0 if it has printed why the program cannot go on.
   NumPy raises floating-point flags in its ordinary work. They must neither trap nor be reported at STOP. */
#define ENTER(call)               \
    do {                          \
        fenv_t programs;          \
        feholdexcept(&programs);  \
        start_python();           \
        if (!(call))              \
            exit(EXIT_FAILURE);   \
        fesetenv(&programs);      \
    } while (0)
