"""Start kernels as forks of a process that has already imported the numerical libraries.

Those imports take a new kernel some three seconds, as long as many a chapter needs to compute.
Each fork is still a process of its own, in which neither epilib nor a chapter has run. `make book`
starts its kernels and their workers in the ordinary way, so a fault of those is found there.
"""

import atexit
import gc
import multiprocessing
import os
import signal
import sys
import threading
from unittest import mock

LIBRARIES = [
    "ipykernel.kernelapp",
    "joblib",
    "matplotlib.backends.backend_agg",
    "matplotlib.figure",
    "pandas",
    "scipy.integrate",
    "scipy.stats",
    "sympy",
]


def forking():
    """A context in which Jupyter's kernels are forks. That is safe on Linux alone."""
    return mock.patch("jupyter_client.provisioning.local_provisioner.launch_kernel", Fork)


class Fork:
    """A kernel's process, with as much of ``subprocess.Popen`` as Jupyter uses."""

    stdin = stdout = stderr = None

    def __init__(self, command, *, env, cwd=None, **_):
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload(LIBRARIES)
        arguments = command[command.index("ipykernel_launcher") + 1 :]
        waiting, ready = context.Pipe(duplex=False)
        settings = (arguments, dict(env), cwd or os.getcwd(), ready)
        self.process = context.Process(target=_serve, args=settings)
        self.process.start()
        atexit.register(self.process.kill)  # or an interrupted run would wait for it
        ready.close()
        # Jupyter signals the kernel's whole group, which until now was the test run's own.
        self.pid = waiting.recv()

    def poll(self):
        return self.process.exitcode

    def wait(self):
        self.process.join()
        return self.poll()

    def send_signal(self, number):
        os.kill(self.pid, number)


def _serve(arguments, environment, folder, ready):
    os.setsid()
    ready.send(os.getpid())
    threading.Thread(target=_end_with_the_tests, daemon=True).start()
    gc.freeze()  # or the collector would touch, and so copy, every page of the libraries
    os.environ.clear()
    os.environ.update(environment)
    os.chdir(folder)
    with open(os.devnull, "w") as nowhere:
        for stream in (sys.__stdout__, sys.__stderr__):
            os.dup2(nowhere.fileno(), stream.fileno())

    import joblib
    import matplotlib
    import pandas as pd
    from ipykernel.kernelapp import launch_new_instance

    # What these two would have chosen, had they been imported inside a kernel.
    matplotlib.rcParams["backend"] = "module://matplotlib_inline.backend_inline"
    pd.set_option("display.max_columns", 20)
    # The tests already fill the cores, so a chapter's workers would only import everything again.
    with joblib.parallel_config("sequential"):
        launch_new_instance(arguments)


def _end_with_the_tests():
    multiprocessing.parent_process().join()
    os.killpg(0, signal.SIGKILL)
