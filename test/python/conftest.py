import os

import pytest

from dantzig_wolfe import _child

# PyPSA would ask GitHub for its latest release.
os.environ["PYPSA_GENERAL__ALLOW_NETWORK_REQUESTS"] = "false"


@pytest.fixture
def no_process():
    """For a test that counts the solver's processes."""
    for child in list(_child.CHILDREN):
        child.close()
