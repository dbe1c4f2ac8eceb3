"""A design's revenue, grant and loan year by year, and the figures that a funder asks for."""

import math

import numpy as np
import pandas as pd

from sunvane._errors import warn
from sunvane.sizing._design import Array
from sunvane.sizing.case._case import Case
from sunvane.sizing.case._finance import Loan
from sunvane.sizing.finance._irr import internal_rate
from sunvane.sizing.simulation._economics import discount_factors

_NEGLIGIBLE_KWH = 1e-3  # in a year: what rounding leaves when all of the load is unmet


def has_tariff_or_loan(case: Case) -> bool:
    return case.finance.tariff is not None or case.finance.loan is not None


def finance_table(case: Case, payments: pd.DataFrame, served_kwh: Array) -> pd.DataFrame:
    """A row for each year from 0, in money at today's prices. Without a tariff, what depends on revenue is NaN.

    `payments` is the cash flow, and `served_kwh` has a value for each year from 1.
    """
    finance = case.finance
    years = pd.RangeIndex(case.economics.years + 1, name="year")
    is_salvage = payments["kind"] == "salvage"
    first_tariff = math.nan if finance.tariff is None else finance.tariff

    table = pd.DataFrame(index=years)
    table["served_kwh"] = np.append(0.0, served_kwh)
    table["tariff"] = first_tariff * _tariff_growth(case)
    table["revenue"] = table["tariff"] * table["served_kwh"]
    table["cost"] = _yearly_sums(payments[~is_salvage], years)
    table["salvage"] = _yearly_sums(payments[is_salvage], years).abs()

    capital = table.loc[0, "cost"]
    grant = _grant(case, capital)
    table["grant"] = np.where(years == 0, grant, 0.0)
    table["project_flow"] = table["revenue"] - table["cost"] + table["salvage"] + table["grant"]

    table["loan"] = 0.0
    table["debt_service"] = 0.0
    if finance.loan:
        principal = finance.loan.share * (capital - grant)
        price_level = (1 + case.economics.inflation) ** years.to_numpy(dtype=float)
        table.loc[0, "loan"] = principal
        table["debt_service"] = _nominal_debt_service(finance.loan, principal, len(years)) / price_level
    table["equity_flow"] = table["project_flow"] + table["loan"] - table["debt_service"]

    # Salvage is a book value, which pays no lender.
    cash_for_debt = table["revenue"] - table["cost"]
    table["dscr"] = cash_for_debt / table["debt_service"].where(table["debt_service"] > 0)
    return table.reset_index()


def finance_figures(case: Case, payments: pd.DataFrame, table: pd.DataFrame) -> dict[str, float]:
    """What a summary has under `finance`. A figure that does not exist is NaN."""
    factors = np.append(1.0, discount_factors(case.economics))
    grant = table["grant"].sum()
    cost_after_grant = payments["present_cost"].sum() - grant

    break_even_tariff = math.nan
    if table["served_kwh"].max() > _NEGLIGIBLE_KWH:
        present_revenue_per_tariff = factors @ (table["served_kwh"] * _tariff_growth(case))
        break_even_tariff = cost_after_grant / present_revenue_per_tariff

    irr = _irr(table["project_flow"])
    return {
        "npv": factors @ table["revenue"] - cost_after_grant,
        "irr": irr,
        "break_even_tariff": break_even_tariff,
        "nominal_irr": (1 + irr) * (1 + case.economics.inflation) - 1,
        "irr_before_grant": _irr(flow_before_grant(table)),
        "equity_irr": _irr(table["equity_flow"]),
        "grant": grant,
        "loan": table["loan"].sum(),
        "min_dscr": table["dscr"].min(),
        "mean_dscr": table["dscr"].mean(),
    }


def flow_before_grant(table: pd.DataFrame) -> pd.Series:
    return table["project_flow"] - table["grant"]


def _irr(flows: pd.Series) -> float:
    if flows.isna().any():
        return math.nan
    return internal_rate(flows)


def _tariff_growth(case: Case) -> Array:
    """The tariff of each year from 0, over today's."""
    return (1 + case.finance.tariff_escalation) ** np.arange(case.economics.years + 1.0)


def _yearly_sums(payments: pd.DataFrame, years: pd.Index) -> pd.Series:
    return payments.groupby("year")["cost"].sum().reindex(years, fill_value=0).astype(float)


def _grant(case: Case, capital: float) -> float:
    amount = case.finance.grant_amount
    if amount > capital:
        warn(
            f"finance.grant_amount is {amount:,.0f} {case.currency}, but the design's capital is {capital:,.0f}. "
            "Only that much of the grant is counted."
        )
        return capital
    return amount or case.finance.grant_share * capital


def _nominal_debt_service(loan: Loan, principal: float, row_count: int) -> Array:
    """The interest and repayment at the end of each year from 0, in the money of that year."""
    repayment_years = np.arange(1.0, loan.years - loan.grace_years + 1)
    annuity_factor = np.sum((1 + loan.interest_rate) ** -repayment_years)  # as a sum, it holds at a rate of 0 too
    service = np.zeros(row_count)
    service[1 : loan.grace_years + 1] = principal * loan.interest_rate
    service[loan.grace_years + 1 : loan.years + 1] = principal / annuity_factor
    return service
