from django.utils.translation import gettext_lazy as _

from kinds.guide import Advice, GuideQuestion, Reply

_WISHES = Advice(
    "communities",
    _(
        "We sought intakes of even strength, in which no student or community could be better "
        "served without another being worse served."
    ),
    {"goal": "efficient"},
)
_SIZES = Advice(
    "communities",
    _(
        "Communities took turns to choose, so sizes are as even as the quotas allow and no "
        "intake is much weaker than another. Students’ wishes settled equal scores."
    ),
    {"goal": "balanced"},
)
_MERIT = Advice(
    "communities",
    _(
        "Every student has the best community on their list that did not fill up with students "
        "whom it scored at least as high. No student could gain by a false list."
    ),
    {"goal": "deferred-acceptance"},
)

GUIDE = Reply(
    _("Places in colleges or communities, to students"),
    _("Students rank the communities, and communities score the students. Rooms come later."),
    GuideQuestion(
        _("What matters most?"),
        {
            "wishes": Reply(
                _("Students’ wishes, so long as no community gets all the strongest"),
                _("Communities may end up with different sizes."),
                _WISHES,
            ),
            "sizes": Reply(
                _("Communities of even size and strength"),
                _("Students’ wishes count for little."),
                _SIZES,
            ),
            "merit": Reply(
                _("That nobody is passed over for a student with a lower score"),
                _("A popular community may get all the strongest."),
                _MERIT,
            ),
        },
    ),
)
