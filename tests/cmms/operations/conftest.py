import pytest


@pytest.fixture
def archive(transactional_db, settings, tmp_path):
    """Where a backup goes. Backups and restores open their own transactions, and get an empty attachments folder."""
    settings.MEDIA_ROOT = tmp_path / "attachments"
    (tmp_path / "backups").mkdir()
    return tmp_path / "backups" / "plant.zip"
