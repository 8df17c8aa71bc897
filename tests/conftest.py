import pytest
from hypothesis import settings
from typer.testing import CliRunner

from pipeline.cli.app import app

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")


@pytest.fixture
def cli():
    """Runs a command in this process; the result has exit_code, stdout and stderr."""
    return lambda *words: CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)


@pytest.fixture(autouse=True, scope="session")
def private_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("BONDLINE_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield
