"""Tables and columns that several kinds of round read."""

from dataclasses import replace

from spreadsheets.schema import PLACEHOLDERS, Column, TableSpec, Type

LARGEST_ROOM = 1000  # every bed is stored, so a slip of the keyboard must not make millions

POOL_HEADERS = ("gender", "sex")
STUDENT_HEADERS = ("student", "student number", "student no")
NO_TAGS = (*PLACEHOLDERS, "no")
NO_GROUP = (*NO_TAGS, "0", "0.0")

ROOMS = TableSpec(
    "rooms",
    title="Rooms",
    noun="room",
    help="One row a room, with its number of beds.",
    key=("room",),
    columns=(
        Column(
            "room",
            Type.ID,
            "Room",
            "Unique across buildings.",
            required=True,
            aliases=("room number", "room no", "room id", "room code", "room name"),
            fallbacks=("apartment", "flat", "rm", "rm no", "rm number"),
            within="building",
        ),
        Column(
            "building",
            Type.ID,
            "Building",
            aliases=("hall", "residence", "residence hall", "dorm", "building name", "hall name"),
        ),
        Column(
            "room_type",
            Type.ID,
            "Room type",
            "Such as Double or En-suite single.",
            aliases=("type",),
        ),
        Column(
            "capacity",
            Type.INTEGER,
            "Beds",
            required=True,
            minimum=1,
            maximum=LARGEST_ROOM,
            aliases=("number of beds", "no of beds", "bed count", "room capacity", "max occupancy"),
            fallbacks=("sleeps",),
            counts=(
                "bed",
                "bed id",
                "bed label",
                "bed letter",
                "bed no",
                "bed number",
                "bed space",
            ),
        ),
        Column(
            "pool",
            Type.ID,
            "Pool",
            "Only this pool may live here. Empty: any one pool.",
            aliases=POOL_HEADERS,
        ),
        Column(
            "accessible",
            Type.YES_NO,
            "Accessible",
            aliases=("ada", "wheelchair accessible"),
            fallbacks=("wheelchair",),
        ),
        Column(
            "rent",
            Type.MONEY,
            "Rent",
            "The price of one bed.",
            minimum=0,
            aliases=("price", "rent per bed"),
        ),
        Column("description", Type.TEXT, "Description"),
    ),
    example=(
        {"room": "Elm 101", "building": "Elm", "room_type": "Double", "capacity": "2"},
        {"room": "Oak 1", "building": "Oak", "capacity": "2", "accessible": "yes", "rent": "4200"},
    ),
)

_ROOM = (("rooms", "room"),)

STUDENT_ID = Column(
    "student_id",
    Type.ID,
    "Student ID",
    required=True,
    aliases=(*STUDENT_HEADERS, "id"),
    fallbacks=("emplid", "banner id", "id number", "matric no"),
)
POOL = Column(
    "pool",
    Type.ID,
    "Pool",
    "Roommates have the same pool; most offices use gender.",
    aliases=POOL_HEADERS,
)
FIXED_ROOM = Column("fixed_room", Type.ID, "Fixed room", "A room that staff chose.", refers=_ROOM)
ASSIGNED_ROOM = Column(
    "room", Type.ID, "Room", refers=_ROOM, aliases=("room number", "assigned room")
)
NAME = Column(
    "name",
    Type.TEXT,
    "Name",
    aliases=("full name", "student name"),
    parts=(("first name", "given name", "forename"), ("last name", "family name", "surname")),
)
EMAIL = Column(
    "email",
    Type.EMAIL,
    "E-mail",
    aliases=("email address", "student email"),
    fallbacks=("campus email", "university email"),
)
NEEDS_ACCESS = Column(
    "needs_access",
    Type.YES_NO,
    "Needs access",
    "Gets only an accessible room.",
    aliases=("access need", "access needs", "needs accessible room"),
)
PRIORITY = Column(
    "priority", Type.DECIMAL, "Priority", "When places run short, lower goes first. Empty is last."
)

STUDENT = Column(
    "student_id",
    Type.ID,
    "Student",
    required=True,
    aliases=STUDENT_HEADERS,
    refers=(("students", "student_id"),),
)
ROOM_CHOICE = Column(
    "choice",
    Type.ID,
    "Choice",
    "A room, a room type or a building.",
    required=True,
    aliases=("hall", "building", "room", "room type"),
    refers=(("rooms", "room"), ("rooms", "room_type"), ("rooms", "building")),
)
RANK = Column(
    "rank",
    Type.INTEGER,
    "Rank",
    "1 is best. Equal ranks are ties.",
    minimum=1,
    aliases=("ranking",),
)
VALUE = Column("value", Type.DECIMAL, "Value", "Higher is better. Use it instead of ranks.")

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
