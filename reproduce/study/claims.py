"""What the publications say, from `data/published`, and the verdicts that a run gives."""

import tomllib
from dataclasses import dataclass
from typing import Any

from reproduce.study.experiment import Experiment
from reproduce.study.paths import PUBLISHED
from reproduce.study.results import Run
from reproduce.study.rules import RULES, Outcome, Rule

_VERDICTS = {True: "reproduced", False: "differs", None: "not-testable"}


@dataclass(frozen=True)
class Claim:
    id: str
    source: str
    notebook: str
    section: str
    statement: str
    published: Any
    rule: Rule
    finding: str = ""  # what we found on looking into a difference


@dataclass(frozen=True)
class Judgement:
    claim: Claim
    outcome: Outcome

    @property
    def verdict(self) -> str:
        return _VERDICTS[self.outcome.holds]

    @property
    def finding(self) -> str:
        return self.claim.finding if self.verdict == "differs" else ""

    def record(self) -> dict[str, Any]:
        return vars(self.claim) | {
            "rule": self.claim.rule.describe(),
            "finding": self.finding,
            "measured": self.outcome.measured,
            "verdict": self.verdict,
        }


def load_claims(experiment: Experiment) -> list[Claim]:
    path = PUBLISHED / experiment.source / f"{experiment.name}.toml"
    claims = []
    for entry in tomllib.loads(path.read_text(encoding="utf-8"))["claim"]:
        rule = entry.pop("rule")
        entry["rule"] = RULES[rule.pop("kind")](**rule)
        claims.append(Claim(source=experiment.source, notebook=experiment.name, **entry))
    return claims


def judge(claims: list[Claim], run: Run) -> list[Judgement]:
    return [Judgement(claim, claim.rule.judge(claim.published, run)) for claim in claims]
