from typing import Any, ClassVar

from django.db import models
from django.utils.translation import gettext_lazy as _


class Layout(models.Model):
    """The columns of a billing export, as another system wants them.

    A column has a `source` and a `heading`, and a `text` if it says the same in every row.
    """

    USUAL: ClassVar = {"dates": "%Y-%m-%d", "delimiter": ",", "decimal": ".", "bom": True}

    name = models.CharField(_("name"), max_length=100, unique=True)
    columns = models.JSONField(help_text="In order, each with its heading and what it holds.")
    settings = models.JSONField(default=dict, help_text="Such as the form of dates.")

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def setting(self, name: str) -> Any:
        return self.settings.get(name, self.USUAL[name])
