"""Each model in a sentence, for a reader who has no other document."""

from salmoncast.core.method import HISTORICAL

_OF_ANY_METHOD = {
    HISTORICAL: "is the benchmark model, which takes the outcome to be one more draw like those "
    "of past years and uses no other evidence",
    "preseason": "is the preseason forecast as issued, with an interval from its past errors",
}
_BY_METHOD = {
    "abundance": {
        "recommended": "updates the preseason forecast with the catch rate by Bayes' rule, and "
        "lets both the forecast's bias and the fleet's efficiency drift over the years",
        "inseason": "regresses the catch rate on abundance and a trend in efficiency, and solves "
        "that regression for this year's abundance",
        "bayes": "takes a prior distribution from the preseason forecast, and updates it with the "
        "catch rate by Bayes' rule (Chinook Technical Committee 1997)",
    },
    "indicator": {
        "recommended": "averages regressions on the indicators, whose slopes are shrunk toward "
        "zero and whose intercepts may drift over the years",
        "regression": "regresses the outcome on the indicators by least squares (Holtby 2000)",
    },
    "cwt": {
        "recommended": "estimates marine survival separately from past survivals, from the tags "
        "and from each index, and weighs those estimates by their past errors",
        "cwt": "treats each week's tag recoveries as a Poisson count that depends on survival, "
        "effort and catchability (Holt, Cox and Sawada 2007)",
    },
    "run-size": {
        "recommended": "starts from recent runs and any preseason forecast, and moves toward this "
        "season's indices as far as their past errors at this week justify",
    },
    "recruits": {
        "recommended": "averages simple forecasts from recent returns and from the spawners, on "
        "the log scale",
        "last-cycle": "repeats the return of two years before",
        "two-cycle-mean": "is the mean of the returns of two and four years before",
        "ricker": "is a Ricker curve of recruits on spawners",
        "ricker-sst": "is a Ricker curve with a term for sea-surface temperature",
        "ricker-ar1": "is a Ricker curve that carries part of its latest residual forward",
        "mixed-effects": "is a Ricker curve with sea-surface temperature, fitted to all the "
        "stocks together with random effects",
        "kalman": "is a Ricker curve whose productivity follows a random walk, fitted with a "
        "Kalman filter",
        "kalman+last-cycle": "is the mean of the Kalman filter's forecast and the return of two "
        "years before",
    },
    "counts": {
        "recommended": "adds to the count so far a forecast of the fish still to come, which it "
        "makes from the expected size of the run, past seasons' timing and the recent daily rate",
        "expansion": "divides the count so far by the mean share of past runs that was in by the "
        "same date",
        "weighted": "averages the mean of the last five runs and the count expanded by mean run "
        "timing, each weighted by the inverse of its past mean squared error",
    },
    "siblings": {
        "recommended": "forecasts each age from its recent level, its parents and the survival "
        "shown by its brood so far, and then corrects the sum by its own past errors and any "
        "preseason forecast",
        "sibling": "takes each age to be in proportion to the next younger one a year before",
        "sibling-log": "regresses the logarithm of each age's return on that of the next younger "
        "age a year before",
        "sibling-kalman": "is a regression on the next younger age whose intercept follows a "
        "random walk, fitted with a Kalman filter",
        "return-rate": "multiplies the smolts or the spawners behind each age by their mean rate "
        "of return",
        "recent-mean": "is the mean of each age's last five returns",
        "arima": "is an ARIMA time-series model of the logarithm of each age's return",
        "ets": "is exponential smoothing of the logarithm of each age's return",
    },
}


def model_words(method: str, model: str, columns: list[str]) -> str:
    """What follows the model's name in a sentence. Some models are named after these columns."""
    if method == "run-size" and model in columns and model not in _OF_ANY_METHOD:
        return (
            f"regresses the logarithm of the run on “{model}” so far, with a quadratic term and an "
            "intercept for each week (Miller and Bednarski 2017)"
        )
    if known := (_OF_ANY_METHOD | _BY_METHOD[method]).get(model):
        return known
    if method == "cwt":
        indices = model.partition("+")[2].replace("+", "” and “")
        return f"{_BY_METHOD[method]['cwt']}, with further evidence from “{indices}”"
    return (
        f"regresses the logarithm of the run on “{model.rpartition('-')[0]}” so far, in whichever "
        "of four forms has the lowest AICc (Akaike's information criterion for small samples)"
    )
