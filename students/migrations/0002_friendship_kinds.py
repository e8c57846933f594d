from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("students", "0001_initial"),
    ]

    operations = [
        migrations.AlterField(
            model_name="friendship",
            name="kind",
            field=models.CharField(
                choices=[
                    ("friend", "Friend"),
                    ("group", "Group member"),
                    ("avoid", "Keep apart"),
                    ("dislike", "Would rather not"),
                ],
                default="friend",
                max_length=10,
            ),
        ),
    ]
