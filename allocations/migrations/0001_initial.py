import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("intake", "0001_initial"),
        ("rooms", "0001_initial"),
        ("rounds", "0001_initial"),
        ("students", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Run",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveIntegerField()),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("mechanism_key", models.CharField(max_length=30)),
                ("options", models.JSONField()),
                ("seed", models.PositiveIntegerField()),
                ("time_limit", models.FloatField()),
                (
                    "is_trial",
                    models.BooleanField(default=False, help_text="Made only to compare options."),
                ),
                (
                    "gone",
                    models.JSONField(
                        help_text="By applicant, the choices that other rounds had used up."
                    ),
                ),
                ("versions", models.JSONField(default=dict)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("queued", "Waiting"),
                            ("running", "Running"),
                            ("done", "Finished"),
                            ("failed", "Failed"),
                            ("cancelled", "Cancelled"),
                        ],
                        default="queued",
                        max_length=10,
                    ),
                ),
                ("percent", models.PositiveSmallIntegerField(default=0)),
                (
                    "message",
                    models.TextField(
                        blank=True, help_text="The step in hand, or why the run failed."
                    ),
                ),
                ("attempts", models.PositiveSmallIntegerField(default=0)),
                (
                    "lease",
                    models.UUIDField(
                        help_text="Known only to the worker that has the run.", null=True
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
                        related_name="runs",
                        to="rounds.round",
                    ),
                ),
                (
                    "snapshot",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="intake.snapshot",
                    ),
                ),
            ],
            options={
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="Revision",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "report",
                    models.JSONField(help_text="What `fairhall solve` writes as report.json."),
                ),
                ("counts", models.JSONField(help_text="How many placements carry each mark.")),
                (
                    "baseline",
                    models.JSONField(help_text="The figures of each draw of the usual method."),
                ),
                (
                    "overview",
                    models.JSONField(help_text="What the charts of its kind of round draw."),
                ),
                (
                    "warnings",
                    models.JSONField(help_text="What was known not to work before the run."),
                ),
                ("files", models.BinaryField(help_text="The output tables, as zipped CSV.")),
                (
                    "snapshot",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="intake.snapshot",
                    ),
                ),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="revisions",
                        to="allocations.run",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Occupancy",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "bed",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, to="rooms.bed"
                    ),
                ),
                (
                    "identity",
                    models.ForeignKey(
                        help_text="Empty for the further beds of a room that is let whole.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="occupancies",
                        to="students.identity",
                    ),
                ),
                (
                    "round",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="occupancies",
                        to="rounds.round",
                    ),
                ),
                (
                    "term",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="occupancies",
                        to="rounds.term",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "occupancies",
                "constraints": [
                    models.UniqueConstraint(fields=("term", "identity"), name="one_bed_a_term")
                ],
            },
        ),
        migrations.CreateModel(
            name="Publication",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveIntegerField()),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("is_current", models.BooleanField(default=True)),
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
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="publications",
                        to="rounds.round",
                    ),
                ),
                (
                    "revision",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="publications",
                        to="allocations.revision",
                    ),
                ),
            ],
            options={
                "ordering": ["-number"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("round", "number"), name="one_version_a_number"
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(("is_current", True)),
                        fields=("round",),
                        name="one_current_version",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Placement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.TextField(blank=True, help_text="As the snapshot has it.")),
                ("place", models.CharField(blank=True, max_length=200)),
                (
                    "marks",
                    models.TextField(help_text="The figures that count them, each between spaces."),
                ),
                ("details", models.JSONField(help_text="What they may be told.")),
                ("staff_details", models.JSONField()),
                ("search", models.TextField()),
                (
                    "identity",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="placements",
                        to="students.identity",
                    ),
                ),
                (
                    "revision",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="placements",
                        to="allocations.revision",
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(
                        fields=["revision", "place"], name="allocations_revisio_b53ff1_idx"
                    )
                ],
                "constraints": [
                    models.UniqueConstraint(fields=("revision", "identity"), name="place_once")
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="run",
            constraint=models.UniqueConstraint(fields=("round", "number"), name="one_run_a_number"),
        ),
    ]
