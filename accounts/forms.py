from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.models import User


class ProfileForm(forms.ModelForm[User]):
    email = forms.EmailField(label=_("E-mail address"), help_text=_("Sign-in codes go here."))

    class Meta:
        model = User
        fields = ["name", "email"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # An address is a way in, so only the first administrator, who has none, may set one.
        self.fields["email"].disabled = bool(self.instance.email)

    def clean_email(self) -> str:
        return str(self.cleaned_data["email"]).lower()
