import pytest

from riskexact.papers.verify import verify


@pytest.fixture(scope="session")
def audit():
    """The whole audit, at the digits of the page of errata. It is the costly part of these tests, and runs once."""
    return verify(digits=8)
