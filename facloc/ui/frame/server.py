"""Starting Streamlit in this process."""

import gc
import logging
import threading
from pathlib import Path

from streamlit import config
from streamlit.web.cli import main

from facloc.analysis.land.geography import has_map, outline
from facloc.case.case import Case
from facloc.case.read import bundled_case
from facloc.solvers.warm_up import LATER, warm_up
from facloc.ui.frame.access import check_access
from facloc.ui.frame.services import services


def run_server(script: Path, host: str, port: int | None, public: bool, case: Case | None = None) -> None:
    """Serve until interrupted. The settings and theme come from `.streamlit/` beside the script."""
    log, handler = logging.getLogger("facloc"), logging.StreamHandler()
    handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    log.addHandler(handler)
    log.setLevel(logging.INFO)

    def prepare() -> None:
        disconnect()  # Streamlit parses its settings again whenever a config.toml changes
        log.info("%s", check_access(host, public))
        if case:
            services().open_on(case)
        threading.Thread(target=get_ready, daemon=True).start()

    def get_ready() -> None:
        """Pages open meanwhile, and show how far this has come."""
        if has_map(first := case or bundled_case()):
            outline(first)  # or a room that arrives at once would each read them
        warm_up(log.info, also=[part for part in LATER if not part.is_compiled])  # a solve loads what it needs
        gc.freeze()  # numba leaves so many objects that a full collection would stall a page

    # Where the secrets are is itself a setting, so this waits until Streamlit has them all. It is not yet listening.
    disconnect = config.on_config_parsed(prepare, force_connect=True)
    flags = [f"--server.address={host}", *([f"--server.port={port}"] if port else [])]
    main(["run", str(script), *flags], prog_name="streamlit")
