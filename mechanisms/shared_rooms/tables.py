"""The tables of a shared-rooms round."""

from dataclasses import replace

from mechanisms import tables
from mechanisms.tables import (
    ASSIGNED_ROOM,
    EMAIL,
    FIXED_ROOM,
    NAME,
    NEEDS_ACCESS,
    NO_GROUP,
    NO_TAGS,
    POOL,
    PRIORITY,
    RANK,
    ROOM_CHOICE,
    STUDENT,
    STUDENT_ID,
    VALUE,
)
from spreadsheets.schema import PLACEHOLDERS, Column, TableSpec, Type

HABIT_PREFIX, SAME_PREFIX = "habit_", "same_"

ROOMS = replace(
    tables.ROOMS,
    columns=(
        *tables.ROOMS.columns,
        Column(
            "suite",
            Type.ID,
            "Suite",
            "Rooms with the same building and suite form one suite, flat or apartment.",
            placeholders=NO_GROUP,
            is_label=True,
        ),
        Column(
            "held_beds",
            Type.INTEGER,
            "Held beds",
            "So many of the room's beds stay empty.",
            aliases=("held",),
            adds_up=True,
            placeholders=PLACEHOLDERS,
            minimum=0,
            maximum=tables.LARGEST_ROOM,
        ),
        Column(
            "tags",
            Type.TEXT,
            "Tags",
            "What the room offers, such as: ground floor; air conditioning.",
            placeholders=NO_TAGS,
        ),
        Column(
            "requires",
            Type.TEXT,
            "Only for students tagged",
            "A student needs all of these tags to live here, such as: honours; over 21.",
            aliases=("reserved for",),
            placeholders=NO_TAGS,
            is_label=True,
        ),
    ),
)

STUDENTS = TableSpec(
    "students",
    title="Students",
    noun="student",
    help="Everyone who takes part in this round.",
    key=("student_id",),
    prefixes=(HABIT_PREFIX, SAME_PREFIX),
    strict_prefixes=(SAME_PREFIX,),
    columns=(
        STUDENT_ID,
        NAME,
        EMAIL,
        POOL,
        NEEDS_ACCESS,
        PRIORITY,
        FIXED_ROOM,
        Column(
            "tags",
            Type.TEXT,
            "Tags",
            "What the student qualifies for, such as: honours; over 21.",
            placeholders=NO_TAGS,
        ),
        Column(
            "requires",
            Type.TEXT,
            "Needs a room tagged",
            "The student gets a room with all of these tags or none, such as: ground floor.",
            aliases=("needs",),
            placeholders=NO_TAGS,
            is_label=True,
        ),
        Column(
            "only_listed",
            Type.YES_NO,
            "Only listed rooms",
            "Would rather be on the waitlist than in a room that is not on their list.",
        ),
        Column(
            "max_rent",
            Type.MONEY,
            "Highest rent",
            "The most that their bed may cost. Empty is no ceiling.",
            placeholders=(*PLACEHOLDERS, "no limit", "no maximum", "no max", "unlimited", "any"),
            minimum=0,
        ),
        Column(
            "group_id",
            Type.ID,
            "Group",
            "Two to eight students with the same group get one suite, or all wait.",
            placeholders=NO_GROUP,
            is_label=True,
        ),
        Column(
            "may_split",
            Type.YES_NO,
            "Group may be split",
            "If every member says yes, the group may be parted, or placed in part.",
        ),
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

ASSIGNMENTS = TableSpec(
    "assignments",
    title="Assignments",
    key=("student_id",),
    columns=(STUDENT, ASSIGNED_ROOM),
)
