"""Connecting the server to its kernels by socket files, where the system has them.

Over TCP, the server picks a kernel's ports before the kernel binds them. When many pages open at
once, another connection can take one in between, and that kernel dies as it starts.
"""

import socket
import uuid
from pathlib import Path

from traitlets.config import Config


def _can_hold_sockets(folder: Path) -> bool:
    """Try a name as long as a kernel's. A socket's whole path may have only about 100 bytes."""
    if not hasattr(socket, "AF_UNIX"):
        return False
    path = folder / f"kernel-{uuid.uuid4()}-ipc-99"
    try:
        with socket.socket(socket.AF_UNIX) as trial:
            trial.bind(str(path))
        path.unlink()
    except OSError:
        return False
    return True


def prefer_socket_files(config: Config, connection_folder: str) -> None:
    """Choose socket files for new kernels, unless the configuration says how to connect."""
    is_chosen = "transport" in config.KernelManager or "ip" in config.KernelManager
    if not is_chosen and _can_hold_sockets(Path(connection_folder)):
        config.KernelManager.transport = "ipc"
