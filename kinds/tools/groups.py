"""Where staff see the groups that students formed in the portal, and may dissolve one."""

from collections import defaultdict
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from accounts.http import SignedInRequest
from kinds.tools.base import Tool
from rounds.models import Round
from students import groups
from students.models import Friendship


class GroupsTool(Tool):
    slug = "groups"
    title = gettext_lazy("Groups formed in the form")
    action = gettext_lazy("See the groups")
    template = "kinds/groups.html"

    @classmethod
    def if_used(cls, round: Round) -> list[Tool]:
        named = Friendship.objects.filter(applicant__round=round, kind=groups.KIND)
        return [cls(round)] if named.exists() else []

    def state(self) -> str:
        count = len(set(groups.formed_groups(self.round).values()))
        return ngettext("%(count)s group has formed.", "%(count)s groups have formed.", count) % {
            "count": count
        }

    def handle(self, request: SignedInRequest) -> dict[str, Any] | None:
        if request.method == "POST":
            self._dissolve(request.POST.get("group", ""))
            messages.success(request, _("The group is dissolved. Its members apply alone."))
            return None
        formed, members = groups.formed_groups(self.round), defaultdict(list)
        for applicant in self.round.applicants.select_related("identity").order_by(
            "identity__code"
        ):
            if applicant.identity.code in formed:
                members[formed[applicant.identity.code]].append(applicant)
        return {"groups": dict(members)}

    @transaction.atomic
    def _dissolve(self, group: str) -> None:
        self.round.lock_term()
        codes = [code for code, own in groups.formed_groups(self.round).items() if own == group]
        named = Friendship.objects.filter(applicant__round=self.round, kind=groups.KIND)
        named.filter(applicant__identity__code__in=codes).delete()
