"""Starting Streamlit in this process."""

from pathlib import Path


def run_server(script: Path, host: str, port: int | None) -> None:
    """Serve until interrupted. The settings and theme come from `.streamlit/` beside the script."""
    from streamlit.web.cli import main  # slow to import, and the other commands do not need it

    flags = [f"--server.address={host}", *([f"--server.port={port}"] if port else [])]
    main(["run", str(script), *flags], prog_name="streamlit")
