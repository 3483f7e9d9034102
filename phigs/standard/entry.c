/* The part of a library that is the same in every binding. PHIGS_PYTHON is the interpreter that built it. */

#include <fenv.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

static pid_t started_in;

/* Python is never shut down, since a program may end from within a call. Only its exit functions are run. */
static void finish_python(void) {
    fenv_t programs;
    PyGILState_STATE state;

    if (getpid() != started_in) /* a forked child has no pictures of its own */
        return;
    feholdexcept(&programs);
    state = PyGILState_Ensure();
    PyRun_SimpleString("import atexit; atexit._run_exitfuncs()");
    PyGILState_Release(state);
    fesetenv(&programs);
}

static void finish_with_thread(void *unused) { finish_python(); }

/* Libraries that Python loads later are taken down before an atexit function runs, and the last picture may need
   them. The main thread's destructors run sooner, where the C library has those. */
extern int __cxa_thread_atexit_impl(void (*)(void *), void *, void *) __attribute__((weak));
extern void *__dso_handle;

static void arrange_to_finish(void) {
    started_in = getpid();
    atexit(finish_python);
    if (__cxa_thread_atexit_impl && syscall(SYS_gettid) == started_in)
        __cxa_thread_atexit_impl(finish_with_thread, NULL, &__dso_handle);
}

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
    config.buffered_stdio = 0; /* nothing would flush its buffers */
    if (!PyStatus_Exception(status))
        status = PyConfig_SetBytesString(&config, &config.program_name, PHIGS_PYTHON);
    if (!PyStatus_Exception(status))
        status = Py_InitializeFromConfig(&config);
    PyConfig_Clear(&config);
    if (PyStatus_Exception(status))
        Py_ExitStatusException(status);
    PyEval_SaveThread();
    arrange_to_finish();
}

/* The address of the Python function for a routine, or NULL if it has been printed why there is none. */
static void *phigs_entry(const char *name, unsigned checksum);

/* For the format "O&": a buffer that begins at an address. Only the routine knows where it ends. */
static PyObject *memory_at(void *address) {
    static char nothing;
    return PyMemoryView_FromMemory(address ? address : &nothing, address ? (Py_ssize_t)1 << 40 : 0, PyBUF_WRITE);
}

/* For the format "O&". To widen a float any sooner would raise the program's floating-point flags. */
static PyObject *float_at(void *address) { return PyFloat_FromDouble(*(float *)address); }
static PyObject *int_at(void *address) { return PyLong_FromLong(*(int *)address); }

/* Calls a routine with the tuple that Py_BuildValue makes of `format`. `*entry` keeps its function for next time. */
static void enter(void **entry, const char *name, unsigned checksum, const char *format, ...) {
    fenv_t programs;
    PyGILState_STATE state;
    PyObject *arguments, *result;
    va_list values;

    /* NumPy raises floating-point flags in its ordinary work. They must neither trap nor be reported at STOP. */
    feholdexcept(&programs);
    if (!*entry) {
        start_python();
        if (!(*entry = phigs_entry(name, checksum)))
            exit(EXIT_FAILURE);
    }
    state = PyGILState_Ensure();
    va_start(values, format);
    arguments = Py_VaBuildValue(format, values);
    va_end(values);
    result = arguments ? PyObject_Call(*entry, arguments, NULL) : NULL;
    if (!result)
        PyErr_Print();
    Py_XDECREF(arguments);
    Py_XDECREF(result);
    PyGILState_Release(state);
    if (!result)
        exit(EXIT_FAILURE); /* the outputs are undefined */
    fesetenv(&programs);
}
