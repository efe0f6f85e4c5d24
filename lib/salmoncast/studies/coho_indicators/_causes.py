"""The groups in which published numbers differ from ours, and what is known of why."""

NOT_PRINTED = "The report does not print this stock-size series."
COLUMN_LOST = "Table 8's week-31 CPUE could be read for 1996 to 1999 only."
NO_TAGS = "No tag had been caught, and zero has no logit. The report marks a warning all the same."

_OTHER_INDEX = (
    "The printed forecasts do not rise in step with the printed test-fishery index, so another "
    "series may have been fitted. The tables date it 31 July, and the figures 25 July."
)
_LEVELS = "The rows labelled 99, 95, 90 and 75%, and their mirrors, are recomputed at {}."
_WIDER, _NARROWER = "99.5, 97.5, 95 and 75%", "97.5, 95, 90 and 75% with 15 degrees of freedom"

# A pattern for "table, item", then the group's heading and its cause.
GROUPS = {
    r"Table [12], \d+% row": (
        "Tables 1 and 2, forecasts from the test fishery",
        f"{_OTHER_INDEX} {_LEVELS.format(_WIDER)} That alone does not reproduce them.",
    ),
    r"Table 5, \d+% row": ("Table 5, Toboggan survival from troll CPUE", _LEVELS.format(_WIDER)),
    r"Table [67], \d+% row": (
        "Tables 6 and 7, stock sizes from troll CPUE",
        _LEVELS.format(_NARROWER),
    ),
    r"Table 9, \d+% row": (
        "Table 9, Toboggan survival from Tree Point",
        "The change takes n as Table 4's six years, not twelve, with that table's t values.",
    ),
    r"Table 1[45], week \d+, \d+% row": (
        "Tables 14 and 15, survival from tags",
        _LEVELS.format("99, 95, 90 and 80% with 10 degrees of freedom"),
    ),
    r"Table 16, \d+% row": (
        "Table 16, upper Skeena stock size from tags",
        f"{_LEVELS.format('99.5, 97.5, 90 and 75%')} The table is then still about 4% above ours "
        "and above the report's own equation, for an unknown reason.",
    ),
    r"Table [12], (hits|false)": (
        "Tables 1 and 2, counts of warnings",
        "The change warns by the rows as built, whose 80% interval is a 90% one. In 1997 a true "
        "80% interval from Table 1's own numbers ties with the trigger, and only our refit misses.",
    ),
    r"Table 1[34], week 29, warning in 1996 by the 80%": (
        "Section 3.4.2, two warnings in 1996",
        "Both are near ties: the printed 10% points are 0.010 and 0.019, at triggers of 0.01 and "
        "0.02. The reason is unknown.",
    ),
    r"Section 3\.1\.1, Area \w+ on test fishery: (slope|intercept)": (
        "Section 3.1.1, test-fishery equations",
        f"The intercepts are printed with a minus, and the forecasts need a plus. {_OTHER_INDEX}",
    ),
    r"Section 3\.2\.2, Area \w+ on troll: intercept": (
        "Section 3.2.2, stock-size intercepts",
        "They are printed with a minus, and the report's own forecasts need a plus. The change "
        "turns the sign, which still leaves Area 6 at 6.15, not 6.13.",
    ),
    r"Section 3\.2\.1, Area 4U on troll: r": (
        "Section 3.2.1, one correlation",
        "Probably a misprint: the report's own adjusted R squared of 0.42 implies an r of 0.67.",
    ),
    r"Section 4, ((Toboggan|Area \w+) on troll|Area 4U on tags): gives false": (
        "Section 4, false alarms in the scorecard",
        "We count every warning in a year above the trigger, by the 80% interval that the "
        "scorecard names. The text uses the 50% interval and excuses near misses, and so may it.",
    ),
    r"Section 4, (Area 4U on test fishery: catches|Toboggan on test fishery: predictive)": (
        "Section 4, the test fishery in the scorecard",
        f"Both are close calls. {_OTHER_INDEX}",
    ),
}
