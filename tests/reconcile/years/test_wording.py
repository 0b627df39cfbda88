import pytest

from tieout.model.filing import Identity
from tieout.reconcile.years.wording import company_names, likeness, wording_of


def alike(old, new, company=None):
    return likeness(wording_of(old, company).words, wording_of(new, company).words)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Accumulated Deferred Income Taxes", "ADIT"),
        ("Operation and Maintenance Expense", "O&M Exp."),
        ("Transmission Plant Accumulated Depreciation (neg.)", "Less: Accum. Depr. - Transm. Plant (Note 3)"),
        ("Weighted Cost of Captial", "Weighted Cost of Capital *"),
        ("OATT Schedule1 RNS Adj", "OATT Schedule 1 RNS Adjustments"),
        ("Bangor Hydro District Revenue", "BHD Revenues"),
        ("Annual Amortiza tion", "Annual Amortization"),
        ("Net Revenues (Line 1 - Line 2)", "Net Revenues (Line 3 - Line 4)"),
        ("Salaries & Wages", "Wages and Salaries"),
        ("Feruary", "Feb"),
    ],
)
def test_abbreviations_typos_and_note_marks_are_evened_out(old, new):
    assert alike(old, new) >= 0.9


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Unamortized Gain on Reacquired Debt", "Unamortized Loss on Reacquired Debt"),
        ("Account No. 216.1 (neg.)", "Account No. 219 (neg.)"),
        ("OATT Schedule 1 TOUT Charge", "OATT Schedule 1 TOUT Payment"),
        ("Transmission Plant, PTF", "Transmission Plant, non-PTF"),
        ("Plant Differences - Protected", "Plant Differences - Unprotected"),
        ("Large Power - Transmission Voltage", "Large Power - Subtransmission Voltage"),
        ("Project 2073 - Billing System", "Project 2025 - Billing System"),
        ("June", "July"),
    ],
)
def test_near_twins_are_kept_apart(old, new):
    assert alike(old, new) is None


def test_a_change_of_the_utilitys_name_changes_no_label():
    company = company_names(Identity("Emera Maine"), Identity("Versant Power"))
    assert alike("Emera Maine Total Capital", "VERSANT POWER Total Capital", company) == 1
    assert alike("EM Net Payment", "VP Net Payment", company) == 1
