"""Run one notebook in the interpreter that runs epilib, whatever the user has configured."""

import logging
import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import zmq
from ipykernel.kernelspec import get_kernel_dict
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpec
from nbformat import NotebookNode
from papermill import PapermillExecutionError
from papermill.engines import NBClientEngine
from papermill.iorw import load_notebook_node
from papermill.parameterize import parameterize_notebook
from traitlets.config import Config

#: Code that makes Python look for garbage less often. It would otherwise walk through the
#: imported libraries again and again, and once more on exit.
LAZY_COLLECTOR = (
    "import atexit, gc; gc.set_threshold(50_000); atexit.register(gc.freeze); del atexit, gc"
)
#: Variables by which a user's own settings would change what a chapter or a page shows. An empty
#: one counts as unset. The matplotlibrc is empty too: even reading a user's may print a warning.
PLAIN_SETTINGS = {
    "COLUMNS": "80",
    "MATPLOTLIBRC": os.devnull,
    "MPLBACKEND": "",
    "PYTHONOPTIMIZE": "",
    "PYTHONSAFEPATH": "",
    "PYTHONWARNINGS": "",
}
#: A kernel that reads no configuration and runs no startup file. IPython has no option for this.
_PLAIN_KERNEL = f"""
{LAZY_COLLECTOR}
import sys
del sys.path[0]  # IPython puts the working folder back, behind the standard library
from ipykernel.kernelapp import IPKernelApp
from sympy.core.random import seed

# SymPy factors a polynomial by trying random points, and unlucky ones can cost minutes.
# With a seed, every build tries the same. No result depends on it.
seed(0)

class PlainKernel(IPKernelApp):
    def load_config_file(self, *args, **kwargs): pass
    def init_code(self): pass

# Jupyter interrupts a kernel to shut it down, which the kernel would log as an error.
PlainKernel.launch_instance(log_level="CRITICAL")
"""
#: Seconds that a kernel may take to start, on a machine that is busy.
_START_TIMEOUT = 180


def run_notebook(
    notebook: NotebookNode,
    parameters: dict[str, Any] | None = None,
    *,
    folder: Path | None = None,
    environment: Mapping[str, str] | None = None,
    **hooks: Any,
) -> NotebookNode:
    """Execute a copy of ``notebook`` in a new kernel, and return it with its outputs.

    ``parameters`` replace those of its parameters cell. The kernel works in ``folder``, with the
    variables of ``environment`` added to ours. ``hooks`` are nbclient's, such as
    ``on_cell_execute``. A cell that fails raises ``PapermillExecutionError``.
    """
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    notebook = load_notebook_node(notebook)
    if parameters:
        notebook = parameterize_notebook(notebook, parameters, kernel_name="python3")
    # papermill.execute_notebook would refuse even a cell that is tagged raises-exception, and would
    # change the working folder of all our threads. Its engine does neither.
    executed = NBClientEngine.execute_notebook(
        notebook,
        "python3",
        progress_bar=False,
        start_timeout=_START_TIMEOUT,
        config=_kernel_options(),
        kernel_manager_class=_own_kernel(environment or {}),
        resources={"metadata": {"path": str(folder or Path.cwd())}},
        **hooks,
    )
    _raise_if_stopped(executed)
    return executed


def _own_kernel(environment: Mapping[str, str]) -> type[AsyncKernelManager]:
    """Return a starter of kernels in this Python. Jupyter's own might find a user's "python3"."""
    # Jupyter takes `$name` in a value for a variable, and `$$` for a dollar sign.
    variables = {k: v.replace("$", "$$") for k, v in {**PLAIN_SETTINGS, **environment}.items()}
    command = [sys.executable, "-c", _PLAIN_KERNEL, "-f", "{connection_file}"]

    class OwnKernel(AsyncKernelManager):
        @property
        def kernel_spec(self) -> KernelSpec:
            return KernelSpec(**get_kernel_dict() | {"argv": command, "env": variables})

    return OwnKernel


def _kernel_options() -> Config:
    """Return the options that encrypt a kernel's messages, where Jupyter can do so."""
    config = Config()
    if hasattr(AsyncKernelManager, "transport_encryption") and zmq.has("curve"):
        config.KernelManager.transport_encryption = "auto"
    return config


def _raise_if_stopped(notebook: NotebookNode) -> None:
    """Raise the error of the cell at which papermill stopped, if it did."""
    for index, cell in enumerate(notebook.cells):
        if cell.metadata.papermill.get("exception"):
            errors = [output for output in cell.outputs if output.output_type == "error"]
            error = errors[-1] if errors else {}
            # IPython does not raise for a mistake in a magic. It prints a line instead.
            printed = "".join(output.get("text", "") for output in cell.outputs).strip()
            raise PapermillExecutionError(
                cell_index=index,
                exec_count=cell.execution_count,
                source=cell.source,
                ename=error.get("ename", "Error"),
                evalue=error.get("evalue", printed.rpartition("\n")[2]),
                traceback=error.get("traceback", []),
            )
