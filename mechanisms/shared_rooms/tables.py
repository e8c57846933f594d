"""The tables of a shared-rooms round."""

from dataclasses import replace

from mechanisms.tables import (
    EMAIL,
    NAME,
    NEEDS_ACCESS,
    POOL_HEADERS,
    PRIORITY,
    RANK,
    ROOM_CHOICE,
    STUDENT,
    STUDENT_HEADERS,
    VALUE,
)
from spreadsheets.schema import Column, TableSpec, Type

_ROOM = (("rooms", "room"),)

STUDENTS = TableSpec(
    "students",
    title="Students",
    noun="student",
    help="Everyone who takes part in this round.",
    key=("student_id",),
    prefixes=("habit_",),
    columns=(
        Column(
            "student_id", Type.ID, "Student ID", required=True, aliases=(*STUDENT_HEADERS, "id")
        ),
        NAME,
        EMAIL,
        Column(
            "pool",
            Type.ID,
            "Pool",
            "Roommates have the same pool; most offices use gender.",
            aliases=POOL_HEADERS,
        ),
        NEEDS_ACCESS,
        PRIORITY,
        Column("fixed_room", Type.ID, "Fixed room", "A room that staff chose.", refers=_ROOM),
    ),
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

FRIENDS = TableSpec(
    "friends",
    title="Friends",
    noun="request",
    help="Who asks to live with whom, and who must be kept apart.",
    key=("student_id", "other_id", "kind"),
    optional=True,
    may_be_empty=True,
    columns=(
        STUDENT,
        replace(
            STUDENT,
            name="other_id",
            label="Other student",
            aliases=(
                "friend",
                "friend id",
                "roommate",
                "roommate id",
                "other student id",
                "flatmate",
                "live with",
                "share with",
                "room with",
            ),
        ),
        Column(
            "kind",
            Type.WORD,
            "Kind",
            default="friend",
            aliases=("type", "request type", "relationship"),
            words={"friend": "Friend", "avoid": "Keep apart", "dislike": "Would rather not"},
        ),
    ),
    example=(
        {"student_id": "00101", "other_id": "00102", "kind": "friend"},
        {"student_id": "00102", "other_id": "00101", "kind": "friend"},
    ),
)

ASSIGNMENTS = TableSpec(
    "assignments",
    title="Assignments",
    key=("student_id",),
    columns=(
        STUDENT,
        Column("room", Type.ID, "Room", refers=_ROOM, aliases=("room number", "assigned room")),
    ),
)
