"""Starting Streamlit in this process."""

import gc
import logging
from pathlib import Path

from streamlit.web.cli import main

from facloc.analysis.geography import outline
from facloc.case.read import bundled_case
from facloc.solvers.warm_up import warm_up
from facloc.ui.access import check_host


def run_server(script: Path, host: str, port: int | None, public: bool) -> None:
    """Serve until interrupted. The settings and theme come from `.streamlit/` beside the script."""
    check_host(host, public)
    log, handler = logging.getLogger("facloc"), logging.StreamHandler()
    handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    warm_up(log.info)
    outline(bundled_case())  # or a room that arrives at once would each read them
    gc.freeze()  # numba leaves so many objects that a full collection would stall a page
    # Reading the secrets loaded Streamlit's settings early, so it takes the flags for a change that needs a restart.
    logging.getLogger("streamlit.config").addFilter(lambda record: "[server] config" not in record.getMessage())
    flags = [f"--server.address={host}", *([f"--server.port={port}"] if port else [])]
    main(["run", str(script), *flags], prog_name="streamlit")
