import os
import shlex
import shutil
import subprocess

import pytest

import phigs.c

# A program's body runs with PHIGS open. CHECK prints what is not so, and ERROR checks the error that a call signals.
FRAME = """
#include <phigs/phigs.h>
#include <stdlib.h>
#include <string.h>
#define CHECK(...) if (!(__VA_ARGS__)) printf("line %d: %s\\n", __LINE__, #__VA_ARGS__)
#define ERROR(number, ...) do { expected = number; __VA_ARGS__; CHECK(expected == 0); expected = 0; } while (0)
#define SAME(a, b) CHECK(!memcmp(&(a), &(b), sizeof(b)))
Pint expected, error;
Pstore store;
void perr_hand(Pint number, Pint function, const char *file) {
    if (number == expected) expected = 0; else perr_log(number, function, file);
}
DEFINITIONS
int main(void) {
    popen_phigs(PDEF_ERR_FILE, PDEF_MEM_SIZE);
    pcreate_store(&error, &store);
#line 1
BODY
}
"""


def need(program):
    if not shutil.which(program) and not os.environ.get("CI"):
        pytest.skip(f"{program} is not installed")


@pytest.fixture(autouse=True)
def plain_environment(monkeypatch, tmp_path):
    for name in ("PHIGS_SIZE", "PHIGS_PICTURE", "PHIGS_TYPE", "PHIGS_INPUT", "PHIGS_RECORD", "DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def flags(tmp_path_factory):
    need("gcc")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        return shlex.split(phigs.c.flags())


@pytest.fixture
def run(flags, tmp_path):
    """Compile a program, and run it with no sign of Python in its path."""

    def run(source, *options, **variables):
        (tmp_path / "main.c").write_text(source, encoding="utf-8")
        subprocess.run(["gcc", "main.c", *options, *flags, "-o", "main"], check=True)
        environment = {**os.environ, "PATH": "/nonexistent", **variables}
        return subprocess.run(["./main"], capture_output=True, text=True, env=environment, check=False, timeout=120)

    return run


@pytest.fixture
def check(run):
    """Run the body of a program, which must find nothing wrong."""

    def check(body, definitions="", **variables):
        result = run(FRAME.replace("DEFINITIONS", definitions).replace("BODY", body), **variables)
        assert (result.stdout, result.stderr, result.returncode) == ("", "", 0)

    return check


@pytest.fixture
def display(flags):
    """The name of an X server of the test's own."""
    need("Xvfb")
    if "-lX11" not in flags and not os.environ.get("CI"):
        pytest.skip("Xlib's development files are not installed")
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-extension", "GLX", "-screen", "0", "400x300x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        yield f":{server.stdout.readline().strip()}"
        server.terminate()
