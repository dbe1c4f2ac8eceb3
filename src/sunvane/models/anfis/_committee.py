"""One system that imitates the mean of several.

Systems with different rules settle in different optima, and their mean errs less than any of them. That mean is
smooth and free of noise, so a single system can follow it closely, and stay readable and exportable.
"""

from dataclasses import replace

import torch

from sunvane.models.anfis._hybrid import tune_hybrid
from sunvane.models.anfis._objective import Objective, Tuned
from sunvane.models.anfis._rulebase import RuleBase
from sunvane.models.anfis._selection import choose_penalties
from sunvane.models.anfis._starts import Start, on_clusters

ROWS = range(1000, 50_001)  # fewer cannot bear a dozen rules; with more, one system is steady enough
_MEMBER_RULES, _FINAL_RULES = (3, 5, 8, 12), 12
_FINAL_PENALTY, _STEPS = 1e-5, 30


def distilled(template: RuleBase, objective: Objective, first: Tuned, seed: int) -> tuple[Start, Tuned]:
    """`first` is the system tuned on `objective`. The history gains the new system's error on the real target."""
    rows = objective.rows
    outputs = [objective.rulebase.output(first.premises[:, None], first.consequents, rows.x)]
    for count in _MEMBER_RULES:
        choice = choose_penalties(on_clusters("kmeans", template, rows, count, 0.0, seed + count), rows, None, None)
        _, rulebase, premises = choice.start
        member = tune_hybrid(
            Objective(rulebase, rows, premises, choice.ridge, choice.premise_penalty), premises, _STEPS
        )
        outputs.append(rulebase.output(member.premises[:, None], member.consequents, rows.x))
    start = on_clusters("committee", template, rows, _FINAL_RULES, 0.0, seed)
    taught = replace(rows, y=torch.stack(outputs).mean(0))
    imitation = Objective(start.rulebase, taught, start.premises, _FINAL_PENALTY, _FINAL_PENALTY)
    final = tune_hybrid(imitation, start.premises, _STEPS, tolerance=3e-3)
    mse = replace(imitation, rows=rows).mse(final.premises[None], final.consequents[None])
    return start, final._replace(history=[*first.history, float(mse)])
