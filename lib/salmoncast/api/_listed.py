"""What the reference page lists. Beside the released names, only these are public."""

from salmoncast._registry import REGISTRY
from salmoncast.api import forecasting, importing, reports, scaffold, site
from salmoncast.api._lesson import Lesson
from salmoncast.api._report import Report
from salmoncast.api._season import season
from salmoncast.core.decision import Costs
from salmoncast.core.distribution import Distribution
from salmoncast.core.forecast import to_frame
from salmoncast.core.replay import replay
from salmoncast.core.scores import score
from salmoncast.methods import get_method
from salmoncast.present import page
from salmoncast.present.slider import slider

VERBS = (
    *(forecasting.forecast, forecasting.backtest, forecasting.bulletin, forecasting.load),
    *(season, forecasting.read, forecasting.fits, page.fit, reports.example, scaffold.new),
    *(
        importing.import_daily,
        importing.import_rmis,
        reports.verify,
        reports.data,
        site.book,
        Costs,
    ),
)
DISTRIBUTIONS = (
    *(get_method, replay, to_frame, score),
    *(Distribution.quantile, Distribution.cdf, Distribution.pdf, Distribution.pit),
    *(Distribution.median, Distribution.mean, Distribution.mode),
)
CHAPTER_TOOLS = (
    *(Lesson, Lesson.show, Lesson.say, Lesson.compare, Lesson.needs, Lesson.can_forecast),
    *(Lesson.step, Lesson.decide),
    *(Report, Report.show, Report.result, Report.items, Report.gain, Report.notice),
    *(page.start, page.subplots, page.text, slider),
)
# The functions that carry out each report's equations, by method.
EQUATIONS = {
    name: getattr(entry.method_folder(), "EQUATIONS", ())
    for name, entry in REGISTRY.items()
    if entry.report
}
LISTED = (*VERBS, *DISTRIBUTIONS, *CHAPTER_TOOLS, *(f for own in EQUATIONS.values() for f in own))
