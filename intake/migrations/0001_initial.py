import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import rounds.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("rounds", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="RememberedMapping",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("kind", models.CharField(help_text="Of round.", max_length=30)),
                ("signature", models.CharField(max_length=64)),
                ("mapping", rounds.fields.OrderedJSONField()),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("kind", "signature"), name="remember_once")
                ],
            },
        ),
        migrations.CreateModel(
            name="Upload",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "table",
                    models.CharField(
                        blank=True, help_text="What staff said it holds.", max_length=30
                    ),
                ),
                (
                    "replace",
                    models.BooleanField(
                        default=False, help_text="Remove rows that it does not have."
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting"),
                            ("ready", "Ready"),
                            ("refused", "Refused"),
                            ("storing", "Storing"),
                            ("stored", "Stored"),
                            ("discarded", "Discarded"),
                        ],
                        default="waiting",
                        max_length=10,
                    ),
                ),
                (
                    "mapping",
                    rounds.fields.OrderedJSONField(
                        default=dict, help_text="Staff's corrections, as in a mapping file."
                    ),
                ),
                (
                    "preview",
                    rounds.fields.OrderedJSONField(
                        default=dict, help_text="While it is being read, the progress."
                    ),
                ),
                (
                    "confirmation",
                    models.JSONField(default=dict, help_text="What staff agreed to have stored."),
                ),
                ("attempts", models.PositiveSmallIntegerField(default=0)),
                (
                    "lease",
                    models.UUIDField(
                        help_text="Known only to the worker that has the upload.", null=True
                    ),
                ),
                ("lease_ends", models.DateTimeField(null=True)),
                (
                    "author",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "round",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="uploads",
                        to="rounds.round",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="UploadedFile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=255)),
                ("content", models.BinaryField()),
                (
                    "upload",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="files",
                        to="intake.upload",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Snapshot",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("digest", models.CharField(max_length=64)),
                ("content", models.BinaryField()),
                (
                    "sizes",
                    rounds.fields.OrderedJSONField(help_text="The number of rows in each table."),
                ),
                (
                    "round",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="snapshots",
                        to="rounds.round",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("round", "digest"), name="freeze_once")
                ],
            },
        ),
    ]
