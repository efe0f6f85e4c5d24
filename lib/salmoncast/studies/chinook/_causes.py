"""The groups in which published numbers differ from ours, and what is known of why."""

_SMOOTHED = (
    "The report read its modes from 10,000 draws and a smoothed histogram; ours are exact. "
    "The change runs the report's own algorithm."
)
# A pattern for "table, item", then the group's heading and its cause.
GROUPS = {
    r"Table 12, bayes|Section 5\.3": ("Table 12 and section 5.3, Bayesian modes", _SMOOTHED),
    r"Table 9, \d+ uss": (
        "Table 9, sums of squares",
        "They were cut off at the eighth decimal, not rounded. The change cuts ours off too.",
    ),
    r"Table 11, [a-z]": (
        "Table 11, summary rows",
        "The last column holds only +1%, yet averages 0%. The change counts each year's final "
        "estimate as an error of zero.",
    ),
    r"Table 4, 1985 catch_rate": (
        "Table 4, catch per permit in 1985",
        "Table B-3 prints 32.40, from which the report's regressions follow. We use that.",
    ),
    r"Table 5, Model 2 trend estimate": (
        "Table 5, Model 2's trend",
        "Probably a lost zero: the printed standard error and t imply our value.",
    ),
    r"Table 9, 1991 trend": (
        "Table 9, the trend without 1991",
        "Probably a misprint of 0.0503365. The rest of its row matches.",
    ),
    r"Table 8, (variance|Shapiro)": (
        "Table 8, variance and normality test",
        "The last digits differ, for an unknown reason. Neither test rejects normality.",
    ),
    r"Table B-4, HT r|Table B-6, HTS HT|Table B-7, 1981 predicted": (
        "Appendix B, three single numbers",
        "One or two last digits differ, for an unknown reason. 0.865 may be a misprint of 0.856.",
    ),
}
