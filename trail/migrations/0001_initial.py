import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("rounds", "0001_initial"),
        ("students", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Event",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "topic",
                    models.CharField(
                        choices=[
                            ("upload", "Uploads"),
                            ("edit", "Edits"),
                            ("run", "Runs"),
                            ("publication", "Publications"),
                            ("export", "Exports"),
                            ("view", "Views of an applicant"),
                            ("mail", "Mail"),
                            ("staff", "Staff"),
                            ("privacy", "Privacy"),
                        ],
                        max_length=12,
                    ),
                ),
                ("text", models.TextField(help_text="What was done. It names no person.")),
                (
                    "round_name",
                    models.TextField(blank=True, help_text="With its term; it outlasts the round."),
                ),
                ("search", models.TextField()),
                (
                    "actor",
                    models.ForeignKey(
                        help_text="Empty for Fairhall itself, and for the command line.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "colleague",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "identity",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="events",
                        to="students.identity",
                    ),
                ),
                (
                    "round",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="rounds.round",
                    ),
                ),
                (
                    "term",
                    models.ForeignKey(
                        help_text="It outlasts the round.",
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="rounds.term",
                    ),
                ),
            ],
        ),
    ]
