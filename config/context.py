"""What every template gets."""

from django.conf import settings
from django.forms.renderers import TemplatesSetting
from django.http import HttpRequest


def installation(request: HttpRequest) -> dict[str, bool]:
    return {"is_demo": settings.IS_DEMO, "has_mail_server": settings.HAS_MAIL_SERVER}


class FormRenderer(TemplatesSetting):
    form_template_name = "components/form.html"
    field_template_name = "components/field.html"
