"""Adds due dates, and counts each lab's valid subjects in the analyses that lists can show."""

import json
import zlib
from collections import Counter, defaultdict
from typing import Any

from django.db import migrations, models
from django.db.models import Q


def count_valid_by_lab(apps: Any, _: Any) -> None:
    def rows(name: str) -> Any:
        return apps.get_model("experiments", name).objects

    def load(sha256: str) -> Any:
        return json.loads(zlib.decompress(rows("Blob").get(pk=sha256).content))

    current = Q(pk__in=rows("Experiment").values("current_analysis"))
    # Dropping a correction makes the approved analysis current again.
    reviewed = Q(pk__in=rows("Review").values("analysis"))
    for analysis in rows("Analysis").filter(current | reviewed):
        roster = load(analysis.stored_inputs_id)["roster"]
        by_dimension: dict[str | None, Counter[str]] = defaultdict(Counter)
        for row in load(analysis.stored_result_id)["subjects"]:
            sender = roster[int(row["id"]) - 1][0]
            by_dimension[row.get("dimension")][sender] += row["status"] in ("valid", "surplus")
        analysis.valid_by_lab = dict(min(by_dimension.values(), key=Counter.total, default={}))
        analysis.save(update_fields=["valid_by_lab"])


class Migration(migrations.Migration):
    dependencies = [("experiments", "0008_pseudonyms")]

    operations = [
        migrations.AddField("experiment", "due_on", models.DateField(null=True)),
        migrations.AddField(
            "experiment",
            "reminded",
            models.CharField(
                blank=True, choices=[("before", "Before"), ("after", "After")], max_length=12
            ),
        ),
        migrations.AddField("analysis", "valid_by_lab", models.JSONField(null=True)),
        migrations.RunPython(count_valid_by_lab, migrations.RunPython.noop),
    ]
