from django.utils.translation import gettext_lazy as _

from kinds.guide import Advice, Reply

GUIDE = Reply(
    _("Blocks of rooms, to departments"),
    _("Departments rank the rooms, and each then fills its own block."),
    Advice(
        "blocks",
        _(
            "Every room went to a department. By its own ranking, each department has as near "
            "to its due share as we could reach with whole rooms."
        ),
    ),
)
