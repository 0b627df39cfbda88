"""Made-up exhibits in the layouts of PJM, MISO, SPP and state filings, of which no complete one is at hand."""

import pytest

PJM = """
    Example Electric Company
    Appendix A
    Formula Rate
    Rate Year 2024

    Line|Description|Notes|FERC Form 1 Page # or Instruction|2023
    |Wages & Salary Allocation Factor|||
    1|Transmission Wages Expense||p354.21.b|8,412,377
    2|Total Wages Expense||p354.28.b|101,733,912
    3|Less A&G Wages Expense||p354.27.b|22,118,640
    4|Total Wages Less A&G Wages Expense||(Line 2-3)|79,615,272
    5|Wages & Salary Allocator||(Line 1 / Line 4)|10.5663%
    |Plant In Service|||
    6|Transmission Plant In Service|(Note B)|p207.58.g|1,204,551,870
    7|General|(Note C) (Note P)|p207.99.g|310,442,118
    8|Intangible||p205.5.g|88,120,954
    9|Total General and Intangible||(Line 7 + 8)|398,563,072
    10|Wage & Salary Allocator||(Line 5)|10.5663%
    11|General and Intangible Plant Allocated to Transmission||(Line 9 * Line 10)|42,113,312
    12|New Transmission Plant Additions||Attachment 6, Cols H + J + K|6,033,321
    13|Total Plant In Rate Base||(Line 6 + Line 11 + Line 12)|1,252,698,503
    14|Quarterly share||(Line 13 / 4)|313,174,626
    15|Materials and Supplies||p227.6.c & 16.c|4,118,205
    16|Prepayments||(Attach 2, line 15)|912,440
    17|Land Held for Future Use||Attachment 2, Line 14, Col. (b)|1,730,112
    18|Total Working Capital||(Sum of Lines 15 through 17)|6,760,757
    19|Yearly prepayments||Line 16 * 12|10,949,280

    Example Electric Company
    Attachment 2
    Cost Support

    Line|Description|(a)|(b)
    ||Total|Transmission
    14|Land Held for Future Use|5,002,331|1,730,112
    15|Prepayments|8,635,390|912,440

    Example Electric Company
    Attachment 6
    Plant Additions

    Line|Month|(H)|(I)|(J)|(K)
    ||Other Projects|Retirements|Project One|Project Two
    1|Jun|1,200,450|30,118|2,003,117|411,090
    2|Dec|908,771|12,009|1,004,562|505,331
    3|Total|2,109,221|42,127|3,007,679|916,421
"""

MISO = """
    Attachment O
    page 1 of 3
    Example Power Company
    For the 12 months ended 12/31/2023

    Line No.||Total|Allocator||Allocated Amount
    1|GROSS REVENUE REQUIREMENT (page 3, line 5, column 5)||||$ 26,313,914
    |REVENUE CREDITS||||
    2|Account No. 454|412,118|TP|0.93127|383,793
    3|Account No. 456.1|1,009,344|TP|0.93127|939,972
    4|TOTAL REVENUE CREDITS (sum lines 2-3)||||1,323,765
    6a|Historic Year Actual ATRR||||21,110,302
    6b|Projected ATRR from Prior Year||||25,532,503
    6c|Prior Year ATRR True-Up (line 6a - line 6b)||||-$4,422,201
    6d|Prior Year Divisor True-Up||||120,330
    6e|Interest on Prior Year True-Up||||-310,442
    7|NET REVENUE REQUIREMENT (line 1 - line 4 + line 6c through 6e)||||$ 20,377,836
    8|Divisor (kW)||||701,250
    9|Annual Cost ($/kW/Yr) (line 7 divided by line 8)|29.059|||
    10|Network Rate ($/kW/Mo) (line 9 / 12)|2.422|||
    11|Point-To-Point Rate ($/kW/Wk) (line 9 / 52; line 9 / 52)|0.559|||$0.559

    Attachment O
    page 2 of 3
    Example Power Company
    For the 12 months ended 12/31/2023

    |(1)|(2)|(3)|(4)||(5)
    Line No.|RATE BASE|Form No. 1 Page, Line, Col.|Company Total|Allocator||Transmission
    ||||||(Col 3 times Col 4)
    |GROSS PLANT IN SERVICE|||||
    1|Production|205.46.g|901,223,518|NA||
    2|Transmission|207.58.g|240,118,302|TP|0.93127|223,614,971
    3|General & Intangible|205.5.g & 207.99.g|61,004,877|W/S|0.08114|4,949,936
    4|TOTAL GROSS PLANT (sum lines 1-3)||1,202,346,697|GP=|19.010%|228,564,907
    5|Account No. 282 (enter negative)|275.2.k|-120,551,203|GP|0.19010|-22,916,637
    6|RATE BASE (line 4 plus line 5)||1,081,795,494|||205,648,270
    7|Transmission plant included in rates|||||223,614,971
    8|Percentage of transmission plant included in rates (line 7 divided by page 2, line 2, column 3)|||TP=|0.93127|

    Attachment O
    page 3 of 3
    Example Power Company
    For the 12 months ended 12/31/2023

    |(1)|(2)|(3)|(4)||(5)
    Line No.||Form No. 1 Page, Line, Col.|Company Total|Allocator||Transmission
    ||||||(Col 3 times Col 4)
    1|Transmission O&M|321.112.b|9,884,210|TP|0.93127|9,204,868
    2|Less Account 565|321.96.b|1,203,554|TP|0.93127|1,120,834
    3|A&G|323.197.b|30,551,092|W/S|0.08114|2,478,916
    4|RETURN|||||15,750,964
    5|REV. REQUIREMENT (line 1 minus line 2 plus line 3 plus line 4)|||||26,313,914

    Attachment GG
    Example Power Company

    Line No.|Description|Attachment O Page, Line, Col.|Transmission
    1|O&M and A&G|Attach O, p 3, lines 1 & 3, col 5 (Note H)|11,683,784
    2|Gross Transmission Plant|Attach O, p 2, line 2 col 5|223,614,971
    3|Annual Allocation Factor|(line 1 divided by line 2)|5.22%
"""

AEP = """
    Example Transmission Company
    Schedule 1
    Transmission Cost of Service

    Line No.|Description|Source|Amount
    1|REVENUE REQUIREMENT|(ln 138)|$ 90,441,208
    2|Revenue Credits|(Worksheet E)|$ 1,203,551
    3|REVENUE REQUIREMENT For All Company Facilities|(ln 1 less ln 2)|$ 89,237,657
    6|Annual Rate|(ln 3 / Load WS, ln 17)|$ 21,731.08
    7|Monthly Rate|(ln 6 / 12)|$ 1,810.92
    9|Return||$ 50,118,003
    10|Expenses||$ 40,323,205
    11|Net Revenue Requirement|(Ln 9 + Ln 10)|$ 90,441,208
    12|Net Transmission Plant||$ 702,551,934
    13|Monthly Carrying Charge|(Line 11 / Line 12) / 12|1.073%
    138|TOTAL REVENUE REQUIREMENT|(ln 11)|$ 90,441,208

    Example Transmission Company
    Worksheet E
    Revenue Credits

    Line|Description|Amount
    1|Rents|$ 803,221
    2|Other|$ 400,330
    3|Total Revenue Credits|$ 1,203,551

    Example Transmission Company
    Load WS

    Line|Description|MW
    16|Sum of monthly peaks|49,277.4
    17|Average 12-CP (ln 16 / 12)|4,106.45
"""

STATE = """
    Example Gas and Electric Company
    Exhibit DEF - 3
    Summary of Earnings
    (Thousands of Dollars)

    Line No.|Description|Present|Proposed|Increase|Percent|Adjusted|Line No.
    ||A|B|C = (B-A)|(B-A)/A|(E) = (B)+(C)-(A)|
    1|Residential|412,118|450,903|38,785|9.4%|77,570|1
    2|Commercial|298,440|310,227|11,787|3.9%|23,574|2
    3|Lighting|9,031|8,870|(161)|-1.8%|(322)|3
    4|Total|719,589|770,000|50,411|7.0%|100,822|4
"""

NUMBERED = """
    Line|Description|(1)|(2)|(3) = (1) + (2)
    ||Direct|Allocated|Total
    48|Land|1,204|3,551|4,755
    49|Towers|80,113|9,002|89,115
    50|Poles|40,330|7,918|48,248
    51|TOTAL Plant (Enter Total of lines 48 thru 50)|121,647|20,471|142,118
    52|Structures (Enter Total of lines 48 and 49)|81,317|12,553|93,870
    53|Rest (Line 51 minus line 52)|40,330|7,918|48,248
"""


def agreeing(model):
    return {address for address, check in model.checks.items() if check.status == "agrees"}


@pytest.mark.parametrize("text", [PJM, MISO, AEP, STATE, NUMBERED], ids=["pjm", "miso", "aep", "state", "numbered"])
def test_a_sound_filing_draws_no_finding(model_of, text):
    assert [finding.message for finding in model_of(text).findings] == []


def test_pjm_has_citations_and_formulas_in_one_column(model_of):
    model = model_of(PJM)
    statuses = {cell.line: model.checks[cell.address].status for cell in model.filing.exhibits[0].cells}
    assert {line for line, status in statuses.items() if status == "input"} == {"1", "2", "3", "6", "7", "8", "15"}
    assert set(statuses.values()) == {"input", "agrees"}


def test_a_bare_number_is_a_line_or_a_constant_whichever_fits(model_of):
    by_constant = model_of(PJM).checks["Appendix A at 14(2023)"]
    by_line = model_of(PJM.replace("313,174,626", "15.73")).checks["Appendix A at 14(2023)"]
    by_neither = model_of(PJM.replace("313,174,626", "250,539,701")).checks["Appendix A at 14(2023)"]
    assert [check.status for check in (by_constant, by_line, by_neither)] == ["agrees", "agrees", "differs"]


def test_miso_lines_restart_on_each_page(model_of):
    model = model_of(MISO)
    assert [table.page for table in model.filing.exhibits[0].tables] == ["1", "2", "3"]
    assert model.operands("Attachment O at page 1 line 1(Allocated Amount)") == ["Attachment O at page 3 line 5(5)"]
    assert model.operands("Attachment GG at 1(Transmission)") == [
        "Attachment O at page 3 line 1(5)",
        "Attachment O at page 3 line 3(5)",
    ]


def test_miso_formulas_in_descriptions_all_hold(model_of):
    model = model_of(MISO)
    defined = {cell.address for cell in model.filing.cells.values() if "line" in cell.label}
    assert defined - agreeing(model) == {"Attachment O at page 2 line 4(4)"}


def test_miso_allocator_codes_lead_to_the_lines_that_define_them(model_of):
    model = model_of(MISO)
    assert model.operands("Attachment O at page 3 line 1(4)") == ["Attachment O at page 2 line 8(4)"]
    assert model.operands("Attachment O at page 2 line 5(4)") == ["Attachment O at page 2 line 4(4)"]
    assert "Attachment O at page 2 line 5(5)" in agreeing(model)


def test_aep_references(model_of):
    model = model_of(AEP)
    unreferenced = {"9", "10", "12"}
    assert {c.address for c in model.filing.exhibits[0].cells if c.line not in unreferenced} <= agreeing(model)
    assert model.operands("Schedule 1 at 2(Amount)") == ["Worksheet E at 3(Amount)"]


def test_state_case_has_formulas_in_headers_and_line_numbers_on_both_margins(model_of):
    model = model_of(STATE)
    (exhibit,) = model.filing.exhibits
    assert (exhibit.name, exhibit.scale, len(model.checks)) == ("Exhibit DEF - 3", "thousands", 20)
    assert len(agreeing(model)) == 14


def test_numbered_columns_are_not_negative_figures(model_of):
    model = model_of(NUMBERED)
    assert [column.name for column in model.filing.exhibits[0].tables[0].columns] == ["1", "2", "3"]
    assert len(agreeing(model)) == 12


@pytest.mark.parametrize(
    ("text", "right", "wrong"),
    [
        (PJM, "79,615,272", "79,651,272"),
        (PJM, "6,760,757", "6,860,757"),
        (MISO, "$ 20,377,836", "$ 20,688,278"),
        (MISO, "2,478,916", "2,578,916"),
        (AEP, "$ 1,810.92", "$ 1,910.92"),
        (STATE, "3.9%", "4.9%"),
        (NUMBERED, "93,870", "93,970"),
    ],
    ids=range(7),
)
def test_a_wrong_figure_makes_one_finding(model_of, text, right, wrong):
    model = model_of(text.replace(right, wrong))
    (finding,) = model.findings
    assert model.filing.cells[finding.address].printed == wrong


def statuses(model):
    return [check.status for check in model.checks.values()]


@pytest.mark.parametrize("text", [PJM, MISO, AEP], ids=["pjm", "miso", "aep"])
def test_dashes_that_word_put_for_hyphens_change_nothing(model_of, text):
    assert statuses(model_of(text.replace(" - ", " – "))) == statuses(model_of(text))


@pytest.mark.parametrize(
    ("reference", "figure"),
    [
        ("(line 1 less lines 2 & 3)", "8,100"),
        ("(line 1 / 4,500)", "2"),
        ("(line 2 / line 3 times 1,000)", "2,000"),
        ("(Line 1 + Line 2), NOTE B", "9,600"),
        ("(line 3 - line 1)", "<8,700>"),
    ],
)
def test_phrases_of_other_templates(model_of, reference, figure):
    lines = ["Attachment O", "Line\tDescription\tReference\tAmount"]
    lines += ["1\tPlant\tFF1 207.58.g\t9,000", "2\tLand\tFF1 214.47.d\t600", "3\tStores\tFF1 227.8.c\t300"]
    model = model_of("\n".join([*lines, f"4\tResult\t{reference}\t{figure}", ""]))
    assert [str(address) for address in agreeing(model)] == ["Attachment O at 4(Amount)"]


def test_a_header_over_the_wrong_figures_is_no_finding(model_of):
    lines = ["Exhibit 4", "Line\tDescription\ta\tb\tc = a * b", "\t\tPlant\tLand\tShare"]
    rows = [("81,234", "7,913", "16.65%"), ("52,871", "3,377", "37.09%"), ("19,463", "8,129", "48.21%")]
    lines += [f"{n}\tPlant {n}\t" + "\t".join(row) for n, row in enumerate(rows, 1)]
    model = model_of("\n".join([*lines, ""]))
    assert not model.findings
    assert ["misread" in check.reason for check in model.checks.values()].count(True) == 3


def test_a_loose_header_formula_does_not_excuse_a_wrong_total(model_of):
    lines = ["Exhibit 1", "Line\tDescription\ta\tb\tc = a * b\tReference", "\t\tCost\tShare\tAllocated"]
    lines += ["1\tHomes\t9,000,000\t60%\t5,412,340", "2\tShops\t9,000,000\t30%\t2,681,110"]
    right, wrong = (
        model_of("\n".join([*lines, f"3\tTotal\t9,000,000\t90%\t{total}\tc: Sum [1c:2c]", ""]))
        for total in ("8,093,450", "8,093,850")
    )
    assert (right.checks["Exhibit 1 at 3c"].status, wrong.checks["Exhibit 1 at 3c"].status) == ("agrees", "differs")
