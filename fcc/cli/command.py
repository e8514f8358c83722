"""What fcc's commands do beyond Typer's."""

from typing import Any

from typer.core import TyperCommand

_FLAG_GROUPS = {
    "ingest": {
        "Which codes": "k t function codes select baselines",
        "How to read --codes": "as_ order n",
        "The channel": "channel snr snr_type p decoder",
        "How precisely": "precision frames errors max_frames keep_frames method seed",
        "Where": "jobs scheduler db",
    },
}


# Typer's contexts and formatters are Click's in some versions, and its own in others.
class Command(TyperCommand):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        """Typer groups flags only in its boxed help, which is slow to load."""
        if self.name not in _FLAG_GROUPS:
            super().format_options(ctx, formatter)
            return
        records = {flag.name: flag.get_help_record(ctx) for flag in self.get_params(ctx)}
        groups = {
            title: [records.pop(name) for name in names.split()]
            for title, names in _FLAG_GROUPS[self.name].items()
        }
        groups["Others"] = [record for record in records.values() if record]
        for title, members in groups.items():
            with formatter.section(title):
                formatter.write_dl(members)
