"""What fcc's commands do beyond Typer's."""

from collections import Counter
from typing import Any

from typer.core import TyperCommand

from fcc.cli.printing import tell
from fcc.errors import quoted

_FLAG_GROUPS = {
    "ingest": {
        "Which codes": "k t function fields codes select baselines",
        "How to read --codes": "as_ order n transpose",
        "The source and the channel": "prior channel snr snr_type p decoder",
        "How precisely": "precision frames errors max_frames keep_frames method seed",
        "Where": "jobs scheduler db",
    },
}


# Typer's contexts and formatters are Click's in some versions, and its own in others.
class Command(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        if not ctx.resilient_parsing:  # as in a shell's completion
            values, _, given = self.make_parser(ctx).parse_args(args=list(args))
            for flag, times in Counter(given).items():
                if times > 1 and not (flag.multiple or getattr(flag, "is_flag", True)):
                    tell(
                        f"{flag.opts[0]} was given {times} times, and takes one value. "
                        f"The last counts: {quoted(values[flag.name])}."
                    )
        return super().parse_args(ctx, args)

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
