"""Made-up students for the samples of several kinds. Nobody here is real."""

import unicodedata
from decimal import Decimal
from random import Random
from typing import Any

from fairhall.engine.spreadsheets.schema import TableSpec
from fairhall.engine.spreadsheets.table import Table

Row = dict[str, Any]


def words_in(text: str) -> list[str]:
    return text.split()


GIVEN_NAMES = {
    "women": words_in(
        "Amara Ananya Beatriz Camille Chloé Dalia Elif Freya Grace Hana Imani Ingrid Isabel Jia "
        "Katya Layla Leilani Lucía Maya Mei Nadia Niamh Olivia Priya Rania Sakura Sofia Thandi "
        "Valentina Wanjiru Yasmin Zoë"
    ),
    "men": words_in(
        "Adebayo Ahmed Andrés Arjun Ben Callum Chen Daniel Diego Emeka Ethan Farid Felix Gabriel "
        "Haruto Ibrahim Ivan Jonas Kofi Luca Malik Mateo Minh Nikhil Omar Pavel Rafael Samuel "
        "Tane Tomás Wei Yusuf"
    ),
    "gender-inclusive": words_in(
        "Alex Ari Avery Eden Jules Kai Kiran Noor Quinn Remy Ren River Robin Rowen Sam Sasha"
    ),
}
POOL_SHARES = (48, 45, 7)
FAMILY_NAMES = words_in(
    "Abara Adeyemi Ali Andersson Bauer Bianchi Campbell Castillo Chaudhry Cohen Costa Demir Diallo "
    "Dubois Edwards Fernández Fischer García Gupta Haddad Hansen Hoang Hussain Ito Iyer Jansen "
    "Johnson Kamau Kaur Khan Kim Kowalski Lee Li Lindqvist Mahlangu Martin Mendoza Mensah Moreau "
    "Müller Murphy Nakamura Ngata Nguyen Novák O'Brien Okafor Papadopoulos Park Patel Petrov "
    "Rahman Reyes Rossi Santos Sato Silva Singh Tanaka Tesfaye Walker Wang Zhang"
)


def made_up_student(rng: Random, number: int) -> Row:
    (pool,) = rng.choices(list(GIVEN_NAMES), POOL_SHARES)
    given, family = rng.choice(GIVEN_NAMES[pool]), rng.choice(FAMILY_NAMES)
    mailbox = unicodedata.normalize("NFKD", f"{given}.{family}{number}".lower().replace("'", ""))
    return {
        "student_id": f"{number:06}",
        "name": f"{given} {family}",
        "email": f"{mailbox.encode('ascii', 'ignore').decode()}@example.edu",
        "pool": pool,
        "needs_access": False,
        "priority": Decimal(rng.choice((1, 2, 2, 3, 3, 3))),
        "fixed_room": "",
    }


def table_of(spec: TableSpec, rows: list[Row]) -> Table:
    return Table.from_rows(spec, list(rows[0]), (tuple(row.values()) for row in rows))
