import pytest

from accounts.models import Role


@pytest.fixture
def admin(client, officer):
    """A client signed in as an administrator."""
    officer.role = Role.ADMIN
    officer.save()
    client.force_login(officer)
    return client


@pytest.fixture
def mail_folder(settings, tmp_path):
    settings.DATA_FOLDER, settings.EMAIL_FILE_PATH = tmp_path, tmp_path / "mail"
    settings.EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
    return lambda: "".join(path.read_text() for path in tmp_path.glob("mail/*"))
