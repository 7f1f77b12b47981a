"""The columns of 1.0.0's CSV tables that have since gained others, by kind and table.

A spreadsheet that imports a CSV reads it by position, so these stay first and in this order.
"""

RELEASED_COLUMNS: dict[tuple[str, str], list[str]] = {
    table: columns.split()
    for table, columns in {
        ("distribution-fit", "fits"): "distribution log_likelihood aic bic ks_statistic ks_p_value",
        ("portfolio", "years"): "year guarantee_mean guarantee_p5 guarantee_p25 guarantee_p50 guarantee_p75 "
        "guarantee_p95 guarantee_p99 probability_of_payment clawback_mean probability_over_ceiling",
        ("project", "balance_sheet"): "year assets debt paid_in_equity retained_earnings",
        ("project", "construction"): "year cost interest subsidy equity borrowing debt",
        ("project", "debt_schedule"): "year loan interest principal debt",
        ("project", "income_statement"): "year revenue guarantee clawback ancillary_income operating_cost "
        "variable_cost depreciation interest profit_before_tax taxable_income tax net_income",
        (
            "project",
            "years",
        ): "year operating_cash tax cash_available interest principal equity_cash dscr roe",
    }.items()
}
