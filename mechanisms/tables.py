"""Tables and columns that several kinds of round read."""

from spreadsheets.schema import Column, TableSpec, Type

LARGEST_ROOM = 1000  # every bed is stored, so a slip of the keyboard must not make millions

ROOMS = TableSpec(
    "rooms",
    title="Rooms",
    noun="room",
    help="One row a room, with its number of beds.",
    key=("room",),
    columns=(
        Column("room", Type.ID, "Room", "Unique across buildings.", required=True),
        Column("building", Type.ID, "Building", aliases=("hall",)),
        Column("room_type", Type.ID, "Room type", "Such as Double or En-suite single."),
        Column("capacity", Type.INTEGER, "Beds", required=True, minimum=1, maximum=LARGEST_ROOM),
        Column("pool", Type.ID, "Pool", "Only this pool may live here. Empty: any one pool."),
        Column("accessible", Type.YES_NO, "Accessible"),
        Column("rent", Type.MONEY, "Rent", "The price of one bed.", minimum=0),
        Column("description", Type.TEXT, "Description"),
    ),
    example=(
        {"room": "Elm 101", "building": "Elm", "room_type": "Double", "capacity": "2"},
        {"room": "Oak 1", "building": "Oak", "capacity": "2", "accessible": "yes", "rent": "4200"},
    ),
)

NAME = Column("name", Type.TEXT, "Name")
EMAIL = Column("email", Type.EMAIL, "E-mail")
NEEDS_ACCESS = Column("needs_access", Type.YES_NO, "Needs access", "Gets only an accessible room.")
PRIORITY = Column(
    "priority", Type.DECIMAL, "Priority", "When places run short, lower goes first. Empty is last."
)

STUDENT = Column(
    "student_id", Type.ID, "Student", required=True, refers=(("students", "student_id"),)
)
ROOM_CHOICE = Column(
    "choice",
    Type.ID,
    "Choice",
    "A room, a room type or a building.",
    required=True,
    refers=(("rooms", "room"), ("rooms", "room_type"), ("rooms", "building")),
)
RANK = Column("rank", Type.INTEGER, "Rank", "1 is best. Equal ranks are ties.", minimum=1)
VALUE = Column("value", Type.DECIMAL, "Value", "Higher is better. Use it instead of ranks.")
