import uuid

import django.core.validators
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import rounds.models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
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
                    "advice",
                    models.JSONField(
                        default=dict,
                        editable=False,
                        help_text="The mechanism and options that the guide gave.",
                    ),
                ),
                (
                    "offer_days",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(365),
                        ],
                        verbose_name="days to answer an offer",
                    ),
                ),
                (
                    "is_audit",
                    models.BooleanField(
                        default=False,
                        editable=False,
                        help_text="Made to check an assignment from elsewhere.",
                    ),
                ),
                (
                    "seed",
                    models.PositiveIntegerField(default=rounds.models.draw_seed, editable=False),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
            ],
            options={
                "ordering": ["created_at", "pk"],
            },
        ),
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
                ("starts_on", models.DateField(blank=True, null=True, verbose_name="first day")),
                (
                    "edition",
                    models.UUIDField(
                        default=uuid.uuid4,
                        editable=False,
                        help_text="Drawn anew with every change to its rounds.",
                    ),
                ),
                ("ends_on", models.DateField(blank=True, null=True, verbose_name="last day")),
                ("anonymised_at", models.DateTimeField(editable=False, null=True)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
            ],
            options={
                "verbose_name": "term",
                "ordering": ["-created_at"],
            },
        ),
        migrations.CreateModel(
            name="Redraw",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("old_seed", models.PositiveIntegerField()),
                ("new_seed", models.PositiveIntegerField()),
                ("reason", models.TextField(verbose_name="reason")),
                ("created_at", models.DateTimeField(auto_now_add=True)),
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
                        related_name="redraws",
                        to="rounds.round",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.AddField(
            model_name="round",
            name="term",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="rounds", to="rounds.term"
            ),
        ),
        migrations.AddConstraint(
            model_name="round",
            constraint=models.UniqueConstraint(fields=("term", "name"), name="one_round_a_name"),
        ),
    ]
