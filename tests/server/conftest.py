import pytest

from tests.server.browser import CHROMIUM, Visitor, chromium, served


@pytest.fixture(scope="package")
def site():
    assert CHROMIUM, "CI requires Chromium"
    with served() as (address, server), chromium() as browser:
        yield browser, address, server


@pytest.fixture
def visit(site):
    browser, address, _ = site
    visitors = []

    def visit(query="?scenario=polarisation", **size):
        is_whole = query.startswith(("http", "file"))
        visitors.append(Visitor(browser, query if is_whole else f"{address}/{query}", **size))
        return visitors[-1]

    yield visit
    for visitor in visitors:
        visitor.context.close()
        assert visitor.problems == []
