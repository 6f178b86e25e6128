"""What a proof is."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Proof:
    #: Predecessor or Derived.
    origin: str
    #: The source, such as DM.AGE, or the method.
    statement: str
    #: How many records have a value that bears it out.
    records: int
    #: What was left out, as a sentence.
    remark: str = ""


@dataclass(frozen=True)
class Attempt:
    """A rule that was tested, and how the records took it."""

    proof: Proof
    failures: int
    #: The first records that break the rule.
    examples: str
    #: Whether the records that break it are so few that they are probably wrong.
    nearly_holds: bool
