"""The rules that judge a claim. Each takes its fields from the claim's `rule` table."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from scipy.stats import binomtest, fisher_exact, mannwhitneyu

from reproduce.study.results import Run

SIGNIFICANCE = 0.01


class Outcome(NamedTuple):
    holds: bool | None  # None if the claim cannot be tested
    measured: Any
    published_text: str
    measured_text: str


class Rate(NamedTuple):
    successes: int
    trials: int

    @property
    def percent(self) -> float:
        return 100 * self.successes / self.trials

    def interval(self) -> tuple[float, float]:
        """Wilson's 95% interval, in percent."""
        low, high = binomtest(*self).proportion_ci(method="wilson")
        return 100 * low, 100 * high

    def p_value(self, other: "Rate") -> float:
        """Fisher's exact test that the two have the same chance of success."""
        return fisher_exact([[r.successes, r.trials - r.successes] for r in (self, other)]).pvalue

    def __str__(self) -> str:
        return "{}/{} ({:.0f}–{:.0f}%)".format(*self, *self.interval())


def rate_of(run: Run, case: str) -> Rate:
    success = run.of(case)["success"]
    return Rate(int(success.sum()), len(success))


def published_rate(published: dict[str, Any]) -> Rate:
    return Rate(published["successes"], published["trials"])


@dataclass(frozen=True)
class RateRule:
    case: str

    def describe(self) -> str:
        return f"Fisher's exact test at {SIGNIFICANCE:.0%}"

    def judge(self, published: dict[str, Any], run: Run) -> Outcome:
        theirs, ours, trials = published_rate(published), rate_of(run, self.case), run.of(self.case)
        measured = ours._asdict() | {
            "mean_error": float(trials["error"].mean()),
            "error_variance": float(trials["error"].var(ddof=0)),
            "worst": float(trials["value"].max()),
            "gradient_calls": float(trials["gradient_calls"].mean()),
            "value_calls": float(trials["value_calls"].mean()),
        }
        holds = ours.p_value(theirs) >= SIGNIFICANCE
        if ours.successes == theirs.successes == 0:  # two failures agree only if they fail alike
            holds = 0.5 <= measured["mean_error"] / published["mean_error"] <= 2
        return Outcome(bool(holds), measured, str(theirs), str(ours))


@dataclass(frozen=True)
class ValueRule:
    of: str  # "case/quantity"
    tolerance: float
    reason: str

    def describe(self) -> str:
        return f"Mean within {self.tolerance:g}: {self.reason}"

    def judge(self, published: float, run: Run) -> Outcome:
        mean = float(_column(run, self.of).mean())
        holds = abs(mean - published) <= self.tolerance
        digits = len(f"{self.tolerance / 10:.12f}".rstrip("0")) - 2  # one finer than the tolerance
        return Outcome(holds, mean, f"{published:g}", f"{round(mean, digits) + 0.0:.{digits}f}")


@dataclass(frozen=True)
class OrderingRule:
    smaller: str  # "case/quantity"
    larger: str

    def describe(self) -> str:
        return f"One-sided Mann–Whitney test at {SIGNIFICANCE:.0%}; medians are shown"

    def judge(self, published: str, run: Run) -> Outcome:
        smaller, larger = _column(run, self.smaller), _column(run, self.larger)
        holds = mannwhitneyu(smaller, larger, alternative="less").pvalue < SIGNIFICANCE
        medians = {self.smaller: float(smaller.median()), self.larger: float(larger.median())}
        text = " against ".join(f"{round(median, 6) + 0.0:.5g}" for median in medians.values())
        return Outcome(bool(holds), medians, published, text)


@dataclass(frozen=True)
class NotTestable:
    missing: str

    def describe(self) -> str:
        return f"The paper leaves out {self.missing}"

    def judge(self, published: Any, run: Run) -> Outcome:
        return Outcome(None, None, str(published), "")


Rule = RateRule | ValueRule | OrderingRule | NotTestable
RULES: dict[str, type[Rule]] = {
    "rate": RateRule,
    "value": ValueRule,
    "ordering": OrderingRule,
    "not-testable": NotTestable,
}


def _column(run: Run, address: str) -> Any:
    case, quantity = address.split("/")
    return run.of(case)[quantity]
