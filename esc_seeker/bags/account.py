"""How a bag was read, so that its figures can be trusted or doubted."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Account:
    """Which poses, clock and source were used, and what was doubtful."""

    topic: str  # as --topic takes it
    frame: str  # the poses' own
    clock: str
    time_zero: str
    source: str | None  # where its position came from
    other_topics: Sequence[str]
    warnings: Sequence[str]

    def sentences(self) -> str:
        frame = f"frame {self.frame}" if self.frame else "no named frame"
        others = (
            f" (--topic can choose {', '.join(self.other_topics)})" if self.other_topics else ""
        )
        source = self.source or "unknown, so there is no reach time. Give it with --source X Y"
        return (
            f"Pose: {self.topic} in {frame}{others}.\n"
            f"Time: {self.clock}, from {self.time_zero}.\n"
            f"Source: {source}."
        )
