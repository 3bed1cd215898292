"""The entry point that pytest loads in every project. It adds one option, and without it does nothing."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pytest


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.getgroup("lemmacheck").addoption(
        "--lemmacheck", action="store_true", help="Collect lemma scripts, with one test for each claim."
    )


def pytest_configure(config: pytest.Config) -> None:
    if config.getoption("lemmacheck"):
        from lemmacheck.run.pytest_items import LemmaScripts

        config.pluginmanager.register(LemmaScripts(config))
