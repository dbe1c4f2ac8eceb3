import itertools
import math

import numpy as np
import pytest
import torch
from torch.func import functional_call

from sunvane import ANFIS, SunvaneError
from sunvane.models.anfis._memberships import MEMBERSHIPS

KINDS = list(MEMBERSHIPS)
log = math.log


def sample(*shape, seed=0):
    return torch.rand(*shape, dtype=torch.float64, generator=torch.Generator().manual_seed(seed)) * 2 - 1


@pytest.mark.parametrize(
    ("kind", "parameters", "textbook"),
    [
        ("bell", (1, log(2), log(1.5)), lambda x: 1 / (1 + np.abs((x - 1) / 2) ** 3)),
        ("gaussian", (1, log(2)), lambda x: np.exp(-((x - 1) ** 2) / 8)),
        ("triangular", (1, log(2), log(3)), lambda x: np.interp(x, [-1, 1, 4], [0, 1, 0])),
        ("trapezoidal", (1, log(0.5), log(2), log(3)), lambda x: np.interp(x, [-1.5, 0.5, 1.5, 4.5], [0, 1, 1, 0])),
        ("sigmoid", (1, -2), lambda x: 1 / (1 + np.exp(2 * (x - 1)))),
    ],
)
def test_membership_matches_its_formula(kind, parameters, textbook):
    x = np.linspace(-5, 7, 49)
    degree = MEMBERSHIPS[kind].log_degree(torch.tensor(x), *torch.tensor(parameters, dtype=torch.float64)).exp()
    assert degree.numpy() == pytest.approx(textbook(x), abs=1e-11)


@pytest.mark.parametrize("n_rules", [None, 3])
def test_output_is_the_weighted_mean_of_the_rules(n_rules):
    model = ANFIS(2, n_mfs=[2, 3], n_rules=n_rules, dtype=torch.float64)
    x = sample(7, 2).numpy()

    def bells(values, count):
        return [1 / (1 + ((values - centre) * (count - 1)) ** 4) for centre in np.linspace(-1, 1, count)]

    second = bells(x[:, 1], 3)
    pairs = zip(bells(x[:, 0], 3), second, strict=True) if n_rules else itertools.product(bells(x[:, 0], 2), second)
    strengths = np.column_stack([a * b for a, b in pairs])
    strengths /= strengths.sum(axis=1, keepdims=True)
    rules = np.column_stack([np.ones(7), x]) @ model.consequents.detach().numpy().T
    with torch.no_grad():
        assert model.firing_strengths(torch.tensor(x)).numpy() == pytest.approx(strengths)
        assert model(torch.tensor(x)).numpy()[:, 0] == pytest.approx((strengths * rules).sum(axis=1))


@pytest.mark.parametrize("membership", [*KINDS, ["bell", "triangular"]])
@pytest.mark.parametrize(("order", "n_rules"), [(0, None), (1, None), (1, 3)])
def test_gradcheck_passes_for_inputs_and_parameters(membership, order, n_rules):
    model = ANFIS(2, [2, 3], membership, order, n_rules=n_rules, dtype=torch.float64)

    def forward(x, premises, consequents):
        return functional_call(model, {"premises": premises, "consequents": consequents}, x)

    assert torch.autograd.gradcheck(forward, (sample(5, 2).requires_grad_(), model.premises, model.consequents))


@pytest.mark.parametrize("membership", KINDS)
@pytest.mark.parametrize("n_rules", [None, 3])
def test_some_rule_fires_and_gradients_are_finite_at_centres_and_far_away(membership, n_rules):
    model = ANFIS(2, 3, membership, n_rules=n_rules)
    x = torch.tensor([[0.0, 1.0], [1e15, -1e15], [-50.0, 3.0]], requires_grad=True)
    assert model.firing_strengths(x).sum(-1).tolist() == pytest.approx([1, 1, 1])
    model(x).sum().backward()
    assert all(tensor.grad.isfinite().all() for tensor in (x, *model.parameters()))


def test_trains_between_other_layers_on_any_batch_shape():
    torch.manual_seed(0)
    network = torch.nn.Sequential(torch.nn.Linear(5, 2), ANFIS(2), torch.nn.Linear(1, 1))
    x = sample(8, 25, 5).float()
    y = x.sum(-1, keepdim=True).abs()  # no linear map explains any of this
    optimiser = torch.optim.Adam(network.parameters(), lr=0.03)
    for _ in range(250):
        optimiser.zero_grad()
        loss = (network(x) - y).square().mean()
        loss.backward()
        optimiser.step()
    assert loss < 0.05 * y.var()


def test_the_wrong_number_of_inputs_is_named():
    with pytest.raises(SunvaneError, match="3 inputs"):
        ANFIS(3)(torch.zeros(6, 1))
