"""Starting Streamlit in this process."""

import logging
from pathlib import Path

from streamlit.web.cli import main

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
    flags = [f"--server.address={host}", *([f"--server.port={port}"] if port else [])]
    main(["run", str(script), *flags], prog_name="streamlit")
