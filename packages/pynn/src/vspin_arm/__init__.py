"""Points the real sPyNNaker at vspin's emulated board, and tells vspin what the toolchain did there.

No file of the toolchain is changed, and it loads, runs and reads the board as it would any other. This package needs
only the standard library until the script imports the toolchain.
"""

import json
import os
from typing import Any


def launch() -> dict[str, Any]:
    """What `vspin pynn` passed on. `Launch` in `packages/cli/src/pynn/launch.ts` lists the fields."""
    return dict(json.loads(os.environ["VSPIN_PYNN_LAUNCH"]))
