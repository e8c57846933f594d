import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import rounds.fields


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
            name="Layout",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100, unique=True, verbose_name="name")),
                (
                    "columns",
                    models.JSONField(
                        help_text="In order, each with its heading and what it holds."
                    ),
                ),
                (
                    "settings",
                    models.JSONField(default=dict, help_text="Such as the form of dates."),
                ),
            ],
            options={
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="Offer",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("open", "No answer yet"),
                            ("accepted", "Accepted"),
                            ("declined", "Declined"),
                        ],
                        db_index=True,
                        default="open",
                        max_length=10,
                    ),
                ),
                ("due_on", models.DateField(help_text="The last day on which to answer.")),
                ("answered_at", models.DateTimeField(null=True)),
                (
                    "is_settled",
                    models.BooleanField(
                        default=False, help_text="Declined, and the place given up."
                    ),
                ),
                (
                    "needs_staff",
                    models.BooleanField(
                        default=False,
                        help_text="Declined, but the repair would do more than fill the place.",
                    ),
                ),
                (
                    "applicant",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="offer",
                        to="students.applicant",
                    ),
                ),
            ],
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
                (
                    "number",
                    models.PositiveIntegerField(default=0, help_text="0 is the run's own result."),
                ),
                (
                    "action",
                    models.CharField(
                        choices=[
                            ("run", "Run"),
                            ("move", "Move"),
                            ("swap", "Swap"),
                            ("unplace", "Unplace"),
                            ("pin", "Pin"),
                            ("unpin", "Unpin"),
                            ("restore", "Return to an earlier state"),
                            ("cancel", "Cancellation"),
                            ("catch-up", "Late applicants and changed data"),
                            ("close", "Room out of service"),
                            ("reopen", "Room back in service"),
                            ("request", "Request to move"),
                        ],
                        default="run",
                        max_length=10,
                    ),
                ),
                ("note", models.TextField(blank=True)),
                (
                    "digest",
                    models.CharField(
                        blank=True, help_text="Of the proposal that made it.", max_length=64
                    ),
                ),
                (
                    "room",
                    models.CharField(
                        blank=True, help_text="That it closed or reopened.", max_length=200
                    ),
                ),
                (
                    "moves",
                    models.JSONField(
                        default=list, help_text="Who, from and to, since the one before."
                    ),
                ),
                (
                    "pins",
                    models.JSONField(
                        default=list, help_text="Whom no repair or further run may move."
                    ),
                ),
                (
                    "causes",
                    rounds.fields.OrderedJSONField(
                        default=dict, help_text="Why each is not where the run put them."
                    ),
                ),
                (
                    "departures",
                    models.JSONField(
                        default=list,
                        help_text="The broken rules that bind only until a round is published.",
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "report",
                    rounds.fields.OrderedJSONField(
                        help_text="What `fairhall solve` writes as report.json."
                    ),
                ),
                (
                    "properties",
                    rounds.fields.OrderedJSONField(
                        help_text="Those of the report, for pages that need no more."
                    ),
                ),
                (
                    "counts",
                    rounds.fields.OrderedJSONField(
                        help_text="How many placements carry each mark."
                    ),
                ),
                (
                    "baseline",
                    rounds.fields.OrderedJSONField(
                        help_text="The figures of each draw of the usual method."
                    ),
                ),
                (
                    "overview",
                    rounds.fields.OrderedJSONField(
                        help_text="What the charts of its kind of round draw."
                    ),
                ),
                (
                    "warnings",
                    rounds.fields.OrderedJSONField(
                        help_text="What was known not to work before the run."
                    ),
                ),
                ("files", models.BinaryField(help_text="The output tables, as zipped CSV.")),
                (
                    "author",
                    models.ForeignKey(
                        help_text="Empty where Fairhall acted by itself, as on a declined offer.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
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
                "ordering": ["pk"],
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
                ("note", models.TextField(blank=True)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("effective_on", models.DateField()),
                ("is_current", models.BooleanField(default=True)),
                (
                    "is_withdrawal",
                    models.BooleanField(default=False, help_text="It takes its revision back."),
                ),
                (
                    "author",
                    models.ForeignKey(
                        help_text="Empty where Fairhall acted by itself, as on a declined offer.",
                        null=True,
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
                ("staff_details", rounds.fields.OrderedJSONField()),
                ("search", models.TextField()),
                (
                    "is_resident",
                    models.BooleanField(default=False, help_text="Another round has housed them."),
                ),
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
        ),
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
                ("options", rounds.fields.OrderedJSONField()),
                ("seed", models.PositiveIntegerField()),
                ("time_limit", models.FloatField()),
                (
                    "is_trial",
                    models.BooleanField(default=False, help_text="Made only to compare options."),
                ),
                (
                    "gone",
                    rounds.fields.OrderedJSONField(
                        help_text="By applicant, the choices that other rounds had used up."
                    ),
                ),
                (
                    "residents",
                    models.JSONField(
                        default=list, help_text="Those in it whom other rounds housed."
                    ),
                ),
                (
                    "pinned",
                    rounds.fields.OrderedJSONField(
                        default=dict, help_text="The places that it works around."
                    ),
                ),
                (
                    "given",
                    models.BinaryField(
                        help_text="An assignment made elsewhere, as zipped CSV, to check.",
                        null=True,
                    ),
                ),
                (
                    "is_audit",
                    models.BooleanField(default=False, help_text="Whether there is a `given`."),
                ),
                ("versions", rounds.fields.OrderedJSONField(default=dict)),
                (
                    "is_replayable",
                    models.BooleanField(default=True, help_text="Until someone in it is erased."),
                ),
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
        migrations.AddField(
            model_name="revision",
            name="run",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="revisions",
                to="allocations.run",
            ),
        ),
        migrations.CreateModel(
            name="MoveRequest",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "wish",
                    models.CharField(
                        blank=True, help_text="Empty is any other place.", max_length=200
                    ),
                ),
                ("reason", models.TextField(blank=True)),
                ("reply", models.TextField(blank=True)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("open", "Waiting"),
                            ("granted", "Granted"),
                            ("refused", "Not granted"),
                            ("retracted", "Taken back"),
                        ],
                        default="open",
                        max_length=10,
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "applicant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="move_requests",
                        to="students.applicant",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("state", "open")),
                        fields=("applicant",),
                        name="one_open_request",
                    )
                ],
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
            name="Entry",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[("placed", "Placed"), ("waiting", "Waiting"), ("gone", "Gone")],
                        max_length=10,
                    ),
                ),
                (
                    "place",
                    models.TextField(
                        blank=True, help_text="For a department, the list of its rooms."
                    ),
                ),
                (
                    "bed",
                    models.CharField(
                        blank=True, help_text="A range, for a whole home.", max_length=10
                    ),
                ),
                ("rent", models.BigIntegerField(help_text="In cents.", null=True)),
                ("subsidy", models.BigIntegerField(help_text="In cents.", null=True)),
                (
                    "identity",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="entries",
                        to="students.identity",
                    ),
                ),
                (
                    "previous",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="next",
                        to="allocations.entry",
                    ),
                ),
                (
                    "publication",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="entries",
                        to="allocations.publication",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "entries",
                "constraints": [
                    models.UniqueConstraint(
                        fields=("publication", "identity"), name="one_entry_a_version"
                    )
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="publication",
            constraint=models.UniqueConstraint(
                fields=("round", "number"), name="one_version_a_number"
            ),
        ),
        migrations.AddConstraint(
            model_name="publication",
            constraint=models.UniqueConstraint(
                condition=models.Q(("is_current", True)),
                fields=("round",),
                name="one_current_version",
            ),
        ),
        migrations.AddIndex(
            model_name="placement",
            index=models.Index(fields=["revision", "place"], name="allocations_revisio_b53ff1_idx"),
        ),
        migrations.AddConstraint(
            model_name="placement",
            constraint=models.UniqueConstraint(fields=("revision", "identity"), name="place_once"),
        ),
        migrations.AddConstraint(
            model_name="run",
            constraint=models.UniqueConstraint(fields=("round", "number"), name="one_run_a_number"),
        ),
        migrations.AddConstraint(
            model_name="revision",
            constraint=models.UniqueConstraint(fields=("run", "number"), name="one_next_revision"),
        ),
    ]
