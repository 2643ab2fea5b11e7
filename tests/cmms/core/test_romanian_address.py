import re

import polib
from django.conf import settings

# Singular imperatives that begin buttons. Those that also begin statements, such as "Rulează", are left out.
SINGULAR = re.compile(
    r"(Adaugă|Alege|Anulează|Aplică|Arată|Bifează|Caută|Completează|Confirmă|Creează|Deschide|Editează|Elimină|Fă|"
    r"Finalizează|Importă|Introdu|Încarcă|Închide|Raportează|Renunță|Salvează|Schimbă|Semnează|Șterge|Tipărește|"
    r"Trimite|Vezi)\b"
)


def test_romanian_addresses_the_reader_in_the_polite_plural():
    catalogue = polib.pofile(settings.LOCALE_PATHS[0] / "ro" / "LC_MESSAGES" / "django.po")
    texts = [text for entry in catalogue for text in (entry.msgstr, *entry.msgstr_plural.values())]

    assert "Salvați" in texts
    assert [text for text in texts if SINGULAR.match(text)] == []
