"""Overrides what the user's configuration says of machines, as the toolchain reads it and before it can act on it."""

import os
from pathlib import Path
from typing import Any

from spinn_utilities import conf_loader

from . import launch
from .link import link

_UNSET = (
    # Every way to a real machine. `machine_name` becomes the emulated board's address once that is up.
    "machine_name",
    "spalloc_server",
    "spalloc_machine",
    "spalloc_ip_address",
    "remote_spinnaker_url",
    "bmp_names",
    # vspin reads these, and builds the board accordingly. The toolchain then finds the dead parts dead.
    "versions",
    "width",
    "height",
    "json_path",
    "down_chips",
    "down_cores",
    "down_links",
)
_OFF = ("virtual_board", "auto_detect_bmp", "reset_machine_on_startup", "turn_off_machine")

OVERRIDES = {
    **{("Machine", option): "None" for option in _UNSET},
    **{("Machine", option): "False" for option in _OFF},
    ("Java", "use_java"): "False",
    # By default the toolchain leaves its provenance unread, and so says nothing of overload.
    ("Reports", "read_placements_provenance_data"): "True",
    ("Reports", "read_router_provenance_data"): "True",
}


def install(config_holder: Any) -> None:
    # It starts while the rest of the toolchain is imported.
    link()
    find_users_file, load = config_holder._user_cfg, conf_loader.load_config
    # Without a file in the home folder, the toolchain would write one there and stop.
    config_holder._user_cfg = lambda: find_users_file() or os.devnull

    def load_and_override(local_name: str | None, user_cfg: str | None, defaults: list[str]) -> Any:
        config = load(local_name, user_cfg, defaults)
        beside_script = Path(launch()["script"]).with_name(local_name or "spynnaker.cfg")
        if beside_script.parent.resolve() != Path.cwd():
            config.read(beside_script)
        users = [os.path.abspath(path) for path in config.read_files if path not in (*defaults, os.devnull)]
        version = link().call("configure", configs=users)["version"]
        config.read(launch()["flags"].get("config", []))
        for (section, option), value in {**OVERRIDES, ("Machine", "version"): str(version)}.items():
            if config.has_section(section):
                config.set(section, option, value)
        return config

    conf_loader.load_config = load_and_override
