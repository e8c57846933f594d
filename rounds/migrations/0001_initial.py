import django.db.models.deletion
from django.db import migrations, models

import rounds.models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Term",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100, unique=True, verbose_name="name")),
                ("created_at", models.DateTimeField(auto_now_add=True)),
            ],
            options={
                "verbose_name": "term",
                "ordering": ["-created_at"],
            },
        ),
        migrations.CreateModel(
            name="Round",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100, verbose_name="name")),
                (
                    "kind",
                    models.CharField(
                        choices=rounds.models.kind_choices,
                        max_length=30,
                        verbose_name="kind of round",
                    ),
                ),
                ("currency", models.CharField(blank=True, max_length=5, verbose_name="currency")),
                (
                    "silence",
                    models.CharField(
                        choices=[
                            ("ignored", "Take part like everyone else"),
                            ("last", "Are placed last"),
                            ("left-out", "Are left out"),
                        ],
                        default="ignored",
                        max_length=10,
                        verbose_name="those who never answered",
                    ),
                ),
                (
                    "column_rules",
                    models.JSONField(
                        default=dict,
                        editable=False,
                        help_text="How columns of the roster are set, by column.",
                    ),
                ),
                (
                    "seed",
                    models.PositiveIntegerField(default=rounds.models.draw_seed, editable=False),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "term",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="rounds",
                        to="rounds.term",
                    ),
                ),
            ],
            options={
                "ordering": ["created_at", "pk"],
                "constraints": [
                    models.UniqueConstraint(fields=("term", "name"), name="one_round_a_name")
                ],
            },
        ),
    ]
