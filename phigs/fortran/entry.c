/* The part of the library that is the same for every routine. PHIGS_PYTHON is the interpreter that built it. */

#include <fenv.h>
#include <stdlib.h>

void phigs_unit_name(int unit, char *name, int length);
int phigs_write_line(int unit, const char *text, int length);
void phigs_handle_error(int number, int function, int unit);
static int phigs_dispatch(const char *name, unsigned checksum, void **addresses, size_t *lengths);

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

static void enter(const char *name, unsigned checksum, void **addresses, size_t *lengths) {
    /* NumPy raises floating-point flags in its ordinary work. They must neither trap nor be reported at STOP. */
    fenv_t programs;
    feholdexcept(&programs);
    start_python();
    if (!phigs_dispatch(name, checksum, addresses, lengths))
        exit(EXIT_FAILURE); /* the cause has been printed, and the outputs are undefined */
    fesetenv(&programs);
}
