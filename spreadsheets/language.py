"""Translation for the code that knows no Django. It reads the same catalogue as the pages.

An installation speaks one language, so a text may be translated as its module is imported.
"""

import gettext as catalogues
import os
from pathlib import Path

LANGUAGE = os.environ.get("FAIRHALL_LANGUAGE") or "en-gb"
LOCALE_FOLDER = Path(
    os.environ.get("FAIRHALL_LOCALE") or Path(__file__).resolve().parents[1] / "config" / "locale"
)

_language, _, _region = LANGUAGE.partition("-")
_locale = f"{_language}_{_region.upper()}" if _region else _language
_catalogue = catalogues.translation("django", LOCALE_FOLDER, [_locale], fallback=True)

gettext = _catalogue.gettext
ngettext = _catalogue.ngettext
pgettext = _catalogue.pgettext
