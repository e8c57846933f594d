import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("rounds", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Room",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, unique=True)),
            ],
        ),
        migrations.CreateModel(
            name="TermRoom",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("building", models.CharField(blank=True, max_length=200)),
                ("room_type", models.CharField(blank=True, max_length=200)),
                ("capacity", models.PositiveSmallIntegerField()),
                ("pool", models.CharField(blank=True, max_length=200)),
                ("accessible", models.BooleanField(default=False)),
                ("out_of_service", models.BooleanField(default=False)),
                (
                    "rent",
                    models.BigIntegerField(
                        blank=True, help_text="Of one bed, in cents.", null=True
                    ),
                ),
                ("description", models.TextField(blank=True)),
                (
                    "extra",
                    models.JSONField(
                        blank=True, default=dict, help_text="Further columns, as text."
                    ),
                ),
                ("search", models.TextField(editable=False)),
                (
                    "kept_back_from",
                    models.ManyToManyField(blank=True, related_name="kept_back", to="rounds.round"),
                ),
                (
                    "room",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="rooms.room",
                    ),
                ),
                ("rounds", models.ManyToManyField(related_name="rooms", to="rounds.round")),
                (
                    "term",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="rooms",
                        to="rounds.term",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Bed",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveSmallIntegerField()),
                (
                    "term_room",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="beds",
                        to="rooms.termroom",
                    ),
                ),
            ],
        ),
        migrations.AddConstraint(
            model_name="termroom",
            constraint=models.UniqueConstraint(fields=("term", "room"), name="room_once_a_term"),
        ),
        migrations.AddConstraint(
            model_name="bed",
            constraint=models.UniqueConstraint(fields=("term_room", "number"), name="bed_once"),
        ),
    ]
