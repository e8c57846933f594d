"""The tables of a shared-rooms round."""

from mechanisms.tables import (
    ASSIGNED_ROOM,
    EMAIL,
    FIXED_ROOM,
    NAME,
    NEEDS_ACCESS,
    POOL,
    PRIORITY,
    RANK,
    ROOM_CHOICE,
    STUDENT,
    STUDENT_ID,
    VALUE,
)
from spreadsheets.schema import TableSpec

STUDENTS = TableSpec(
    "students",
    title="Students",
    noun="student",
    help="Everyone who takes part in this round.",
    key=("student_id",),
    prefixes=("habit_",),
    columns=(STUDENT_ID, NAME, EMAIL, POOL, NEEDS_ACCESS, PRIORITY, FIXED_ROOM),
    example=(
        {"student_id": "00101", "name": "Ada Example", "email": "ada@example.edu", "priority": "1"},
        {"student_id": "00102", "name": "Bo Sample", "email": "bo@example.edu"},
    ),
)

PREFERENCES = TableSpec(
    "preferences",
    title="Preferences",
    noun="choice",
    help="One row for each choice of each student.",
    key=("student_id", "choice"),
    may_be_empty=True,
    one_of=("rank", "value"),
    columns=(STUDENT, ROOM_CHOICE, RANK, VALUE),
    example=(
        {"student_id": "00101", "choice": "Elm", "rank": "1"},
        {"student_id": "00101", "choice": "Oak", "rank": "2"},
        {"student_id": "00102", "choice": "Oak 1", "rank": "1"},
    ),
)

ASSIGNMENTS = TableSpec(
    "assignments",
    title="Assignments",
    key=("student_id",),
    columns=(STUDENT, ASSIGNED_ROOM),
)
