# SPDX-License-Identifier: MIT
from collections.abc import Iterator

import pytest

from tests.support.capturing import two_hosts
from tests.support.netns import Host, Network


@pytest.fixture
def network() -> Iterator[Network]:
    with Network() as made:
        yield made


@pytest.fixture
def hosts(network: Network) -> tuple[Host, Host]:
    return two_hosts(network)
