import pytest


@pytest.fixture(scope="package", autouse=True)
def private_cache(tmp_path_factory):
    """Shared, so that MLflow's migrations run once."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ACGA_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("MLFLOW_MODEL_CATALOG_URI", "")
        yield
