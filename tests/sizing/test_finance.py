import numpy as np
import numpy_financial as npf
import pandas as pd
import pytest

import sunvane as sv
from sunvane._errors import SunvaneError
from sunvane.results import json_values
from sunvane.sizing.finance._appraisal import finance_figures, finance_table
from sunvane.sizing.finance._irr import internal_rate, zero_npv_rates
from sunvane.sizing.finance._sentences import finance_sentences

LOAN = {"share": 0.5, "interest_rate": 0.1, "years": 5}
REAL_RATE = 1.08 / 1.02 - 1


def appraise(finance, *, capital=1000, years=10, served_kwh=500.0, others=()):
    """A project with an upkeep of 50 a year. `others` are further payments, as (year, kind, cost)."""
    economics = {"years": years, "discount_rate": 0.08, "inflation": 0.02}
    case = sv.Case(economics=economics, pv={"capital": 1}, finance=finance)
    rows = [(0, "capital", capital), *((year, "upkeep", 50) for year in range(1, years + 1)), *others]
    payments = pd.DataFrame(rows, columns=["year", "kind", "cost"])
    payments["present_cost"] = payments["cost"] / (1 + REAL_RATE) ** payments["year"]
    table = finance_table(case, payments, np.broadcast_to(served_kwh, years))
    figures = json_values(finance_figures(case, payments, table))
    return figures, table, " ".join(finance_sentences(case, figures, table))


@pytest.fixture(scope="module")
def miami():
    return sv.read_builtin("miami")


@pytest.mark.parametrize("changes", [{}, {"economics.method": "life_cycle"}, {"load.growth": 0.01}])
def test_the_village_agrees_with_its_cash_flow_and_numpy_financial(miami, changes):
    case = sv.Case.example("village").with_changes({"constraints.max_lpsp": 0.9, "economics.years": 22, **changes})
    design = sv.Design(pv_kw=100, batteries=30, converter_kw=25, generators_kw=[15])
    result = sv.simulate(case.with_changes({"finance.tariff": 0.9}), miami, design)
    summary = result.summary
    flows = 0.9 * result.finance["served_kwh"] - result.cash_flow.groupby("year")["cost"].sum()
    assert summary["finance"]["irr"] == pytest.approx(npf.irr(flows), rel=1e-9)
    assert summary["finance"]["break_even_tariff"] == pytest.approx(summary["coe"], rel=1e-12)
    assert summary["finance"]["npv"] == pytest.approx(summary["npc"] * (0.9 / summary["coe"] - 1))


def test_finance_changes_no_cost_and_its_files_need_a_tariff_or_a_loan():
    case = sv.Case.example("lundu")
    plain = sv.simulate(case)
    funded = sv.simulate(case.with_changes({"finance": {"tariff": 2, "grant_share": 0.3, "loan": LOAN}}))
    assert funded.summary["npc"] == plain.summary["npc"]
    assert plain.summary["finance"]["npv"] is None
    assert plain.summary["finance"]["irr"] is None
    assert f"break-even tariff is {plain.summary['coe']:.3f}" in " ".join(str(plain).split())
    assert "finance" not in plain._tables() | plain._figures()
    assert "finance" in funded._tables()
    assert len(funded._figures()["finance"]().axes) == 3
    assert len(plain.plot_finance().axes) == 1


@pytest.mark.parametrize("grant", [{"grant_share": 0.3}, {"grant_amount": 300}])
def test_a_grant_counts_in_the_npv_the_irr_and_the_break_even_tariff(grant):
    figures, _, _ = appraise({"tariff": 0.5, **grant})
    assert figures["npv"] == pytest.approx(npf.pv(REAL_RATE, 10, -200) - 700)
    assert figures["irr"] == pytest.approx(npf.rate(10, 200, -700, 0))
    assert figures["irr_before_grant"] == pytest.approx(npf.rate(10, 200, -1000, 0))
    assert figures["nominal_irr"] == pytest.approx(npf.irr([-700, *(200 * 1.02 ** np.arange(1, 11))]))
    assert figures["break_even_tariff"] == pytest.approx((npf.pmt(REAL_RATE, 10, -700) + 50) / 500)


def test_a_rising_tariff_is_a_growing_annuity():
    figures, _, _ = appraise({"tariff": 0.5, "tariff_escalation": 0.03})
    ratio = 1.03 / (1 + REAL_RATE)
    revenue = 250 * ratio * (1 - ratio**10) / (1 - ratio)
    assert figures["npv"] == pytest.approx(revenue - 1000 - npf.pv(REAL_RATE, 10, -50))


def test_at_the_break_even_tariff_the_irr_is_the_discount_rate():
    finance = {"tariff_escalation": -0.01, "grant_share": 0.2, "loan": LOAN}
    project = {"served_kwh": np.linspace(400, 600, 10), "others": [(3, "sales", -90), (10, "salvage", -200)]}
    tariff = appraise(finance, **project)[0]["break_even_tariff"]
    figures, _, _ = appraise({**finance, "tariff": tariff}, **project)
    assert figures["npv"] == pytest.approx(0, abs=1e-9)
    assert figures["irr"] == pytest.approx(REAL_RATE)


@pytest.mark.parametrize("rate", [0.1, 0, -0.01])
@pytest.mark.parametrize("grace", [0, 2])
def test_a_loan_is_an_annuity_in_nominal_money(rate, grace):
    loan = {**LOAN, "interest_rate": rate, "grace_years": grace}
    figures, table, _ = appraise({"tariff": 0.5, "grant_share": 0.2, "loan": loan})
    nominal = [400 * rate] * grace + [npf.pmt(rate, 5 - grace, -400)] * (5 - grace) + [0] * 5
    service = nominal / 1.02 ** np.arange(1, 11)
    cover = 200 / service[service > 0]
    assert table["debt_service"].tolist() == pytest.approx([0, *service])
    assert figures["equity_irr"] == pytest.approx(npf.irr([-400, *(200 - service)]))
    assert figures["irr"] == pytest.approx(npf.rate(10, 200, -800, 0))
    assert (figures["min_dscr"], figures["mean_dscr"]) == pytest.approx((cover.min(), cover.mean()))


def test_debt_cover_counts_replacements_but_not_salvage():
    others = [(5, "replacement", 150), (5, "salvage", -900)]
    figures, _, words = appraise({"tariff": 0.5, "loan": LOAN}, years=5, others=others)
    assert figures["min_dscr"] == pytest.approx(50 * 1.02**5 / npf.pmt(0.1, 5, -500))
    assert "under 1 in year 5:" in words


@pytest.mark.parametrize(("rates", "chosen"), [([0.2, -0.05], 0.2), ([0.3, 0.2, 0.1], 0.1), ([0.1, -0.5, -0.8], 0.1)])
def test_of_several_rates_the_irr_is_one_above_which_the_project_loses(rates, chosen):
    flows = -np.poly(np.add(rates, 1))
    assert zero_npv_rates(flows) == pytest.approx(rates)
    assert internal_rate(flows) == pytest.approx(chosen)
    assert npf.npv(chosen - 0.01, flows) > 0 > npf.npv(chosen + 0.01, flows)


def test_several_rates_are_named():
    # The flows are -100, 230 and -132.
    _, _, words = appraise({"tariff": 1}, capital=100, years=2, served_kwh=280, others=[(2, "replacement", 362)])
    assert "2 real rates (20.0%, 10.0%)" in words


def test_a_project_of_one_year():
    figures, _, _ = appraise({"tariff": 0.5, "loan": {**LOAN, "years": 1}}, years=1)
    assert figures["irr"] == pytest.approx(200 / 1000 - 1)


@pytest.mark.parametrize(
    ("finance", "project", "sentence"),
    [
        ({"tariff": 0.5}, {"served_kwh": 1e-11}, "no tariff breaks even"),
        ({"tariff": 0}, {}, "not earned back at any rate"),
        ({"tariff": 0.5, "loan": LOAN}, {"capital": 0}, "Nothing is borrowed"),
        ({"tariff": 0.5, "grant_share": 1}, {}, "nothing is invested"),
        ({"loan": LOAN}, {}, "debt cover needs a tariff"),
    ],
)
def test_a_missing_irr_is_explained(finance, project, sentence):
    figures, _, words = appraise(finance, **project)
    assert figures["irr"] is None
    assert sentence in words


def test_a_grant_stops_at_the_capital():
    with pytest.warns(UserWarning, match="finance.grant_amount is 5,000"):
        figures, _, _ = appraise({"grant_amount": 5000})
    assert figures["break_even_tariff"] == pytest.approx(50 / 500)


@pytest.mark.parametrize(
    ("finance", "message"),
    [
        ({"tariff": -1}, "finance.tariff must"),
        ({"tariff": float("nan")}, "finance.tariff must"),
        ({"tariff_escalation": 2}, "finance.tariff_escalation .* write 2 % as 0.02"),
        ({"grant_share": 40}, "finance.grant_share .* write 40 % as 0.4"),
        ({"grant_share": 0.1, "grant_amount": 5}, "both give the grant"),
        ({"loan": {"share": 0.5}}, "finance.loan.interest_rate is needed"),
        ({"loan": {**LOAN, "share": 70}}, "finance.loan.share .* write 70 %"),
        ({"loan": {**LOAN, "interest_rate": 9}}, "finance.loan.interest_rate .* write 9 %"),
        ({"loan": {**LOAN, "years": 11}}, "finance.loan.years is 11.*economics.years"),
        ({"loan": {**LOAN, "grace_years": 5}}, "finance.loan.grace_years is 5"),
    ],
)
def test_a_bad_value_names_its_key(finance, message):
    with pytest.raises(SunvaneError, match=message):
        appraise(finance)
