import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick",
    max_examples=12,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def private_cache(tmp_path, monkeypatch):
    """Keep the command line's checkpoints out of the user's cache."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))


@pytest.fixture
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def glft_command(in_a_folder):
    """Run a command line in this process, in an empty folder."""
    import shlex

    from click.testing import CliRunner

    from glft_ref._cli.main import glft

    return lambda line: CliRunner().invoke(glft, shlex.split(line), catch_exceptions=False)
