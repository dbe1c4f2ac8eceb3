"""One system that imitates the mean of several.

Systems with different rules settle in different optima, and their mean errs less than any of them. That mean is
smooth and free of noise, so a single system can follow it closely, and stay readable and exportable.
"""

from dataclasses import replace

import torch
from torch import Tensor

from sunvane.models.anfis._hybrid import USUAL_STEPS, tune_hybrid
from sunvane.models.anfis._objective import Objective, Tuned
from sunvane.models.anfis._rows import Rows
from sunvane.models.anfis._rulebase import RuleBase
from sunvane.models.anfis._selection import choose_penalties
from sunvane.models.anfis._starts import Start, on_kmeans

_FEWEST_ROWS = 1000  # Fewer cannot bear a dozen rules.
_MOST_ROWS = 50_000  # With more, one system is steady enough.
_MEMBER_RULE_COUNTS = (3, 5, 8, 12)
_IMITATOR_RULES = 12
_IMITATOR_PENALTY = 1e-5  # It is small, since the committee's mean has no noise to overfit.
_IMITATOR_TOLERANCE = 3e-3


def is_worth_a_committee(rulebase: RuleBase, rows: Rows) -> bool:
    """Whether a committee is likely to improve on the system that validation chose."""
    return (
        rulebase.n_rules > 1
        and _FEWEST_ROWS <= len(rows) <= _MOST_ROWS
        and rulebase.with_clusters(_IMITATOR_RULES).can_be_fitted
    )


def imitate_committee(rulebase: RuleBase, first_member: Tuned, rows: Rows, seed: int) -> tuple[Start, Tuned]:
    """Tune more members, and then one system on their mean. Returns that system before and after its tuning.

    `rulebase` is the first member's. Its history gains the new system's error on the real target.
    """
    outputs = [_output(rulebase, first_member, rows)]
    for n_rules in _MEMBER_RULE_COUNTS:
        start = on_kmeans(rulebase, rows, n_rules, seed + n_rules)
        choice = choose_penalties(start, rows, ridge=None, premise_penalty=None)
        member = tune_hybrid(choice.objective(rows), start.premises, USUAL_STEPS)
        outputs.append(_output(start.rulebase, member, rows))
    committee_rows = replace(rows, target=torch.stack(outputs).mean(0))

    start = on_kmeans(rulebase, rows, _IMITATOR_RULES, seed)._replace(source="committee")
    imitation = Objective(
        start.rulebase, committee_rows, start.premises, ridge=_IMITATOR_PENALTY, premise_penalty=_IMITATOR_PENALTY
    )
    imitator = tune_hybrid(imitation, start.premises, USUAL_STEPS, tolerance=_IMITATOR_TOLERANCE)
    real_mse = replace(imitation, rows=rows).mse(imitator.premises[None], imitator.consequents[None])
    return start, imitator._replace(history=[*first_member.history, float(real_mse)])


def _output(rulebase: RuleBase, member: Tuned, rows: Rows) -> Tensor:
    return rulebase.output(member.premises[:, None], member.consequents, rows.inputs)
