import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import optimize

from salmoncast.core.forecast import to_frame
from salmoncast.core.replay import replay
from salmoncast.io._yearly.table import load_table
from salmoncast.methods.recruits import METHOD
from salmoncast.methods.recruits.mixed_effects import fit_mixed_effects
from salmoncast.methods.recruits.panel import Panel

LAST = 2024
EFFECTS = {"North": (1.4, 0.4), "South": (1.0, -0.3)}
COVARIANCE = np.array([[0.25, 0.06], [0.06, 0.09]])
PHI, ERROR_VARIANCE = 0.4, 0.25


def simulate(stocks=16, years=25, seed=1):
    """Stocks drawn from the model itself, with gaps, some single lines and a blank last brood."""
    rng = np.random.default_rng(seed)
    broods = np.arange(LAST - years + 1, LAST + 1)
    errors = np.linalg.cholesky(ERROR_VARIANCE * PHI ** np.abs(broods[:, None] - broods))
    frames = []
    for stock in range(stocks):
        region = list(EFFECTS)[stock % 2]
        a, g = EFFECTS[region] + np.linalg.cholesky(COVARIANCE) @ rng.normal(size=2)
        spawners, sst = rng.lognormal(0, 0.5, years), rng.normal(size=years)
        y = a - rng.uniform(0.2, 0.8) * spawners + g * sst + errors @ rng.normal(size=years)
        recruits = np.where(broods < LAST, spawners * np.exp(y), np.nan)
        kept = (rng.random(years) > 0.1) & ((stock % 4 < 3) | (broods % 2 == 0))
        rows = {"stock": f"s{stock:03}", "brood_year": broods, "recruits": recruits}
        rows |= {"spawners": spawners, "sst": sst + 10 + stock, "region": region}
        frames.append(pd.DataFrame(rows)[kept | (broods == LAST)])
    return pd.concat(frames, ignore_index=True)


def forecasts(rows, models=("mixed-effects",)):
    return to_frame(replay(METHOD, load_table("recruits", rows), models, years=[LAST + 2]))


def test_matches_nlme():
    # The expected values are printed by mixed_effects.R (R 4.2.2, nlme 3.1-162).
    fit = fit_mixed_effects(Panel.of(simulate(), LAST))
    made = forecasts(simulate())[:4]
    assert fit.area_effects[0] == pytest.approx([1.4816853, 0.3810629], rel=1e-4)
    assert fit.area_effects[1] == pytest.approx([1.1156766, -0.2082041], rel=1e-4)
    covariance = [0.16466871, -0.04716833, -0.04716833, 0.07138958]
    assert fit.stock_covariance.ravel() == pytest.approx(covariance, rel=1e-3)
    assert (fit.error_variance, fit.phi) == pytest.approx((0.2510624, 0.3609541), rel=1e-4)
    assert list(made["median"]) == pytest.approx([1.212019, 2.553895, 1.497824, 0.8779377], 1e-4)
    assert list(made["point"]) == pytest.approx([1.275377, 2.765774, 1.679529, 0.9430501], 1e-4)


def test_matches_mixedlm_without_autocorrelation():
    past = simulate().dropna()
    past["y"] = np.log(past["recruits"] / past["spawners"])
    past["x"] = past["sst"] - past.groupby("stock")["sst"].transform("mean")
    formula = "y ~ 0 + region + region:x + stock:spawners"
    theirs = smf.mixedlm(formula, past, groups="stock", re_formula="~x").fit(gtol=1e-7)
    ours = fit_mixed_effects(Panel.of(simulate(), LAST), autocorrelated=False)
    assert ours.phi == 0
    assert ours.error_variance == pytest.approx(theirs.scale, rel=1e-4)
    assert ours.stock_covariance == pytest.approx(theirs.cov_re.to_numpy(), rel=1e-3)
    for code, region in enumerate(EFFECTS):
        expected = theirs.fe_params[[f"region[{region}]", f"region[{region}]:x"]]
        assert ours.area_effects[code] == pytest.approx(expected.to_numpy(), rel=1e-4)
    for row, (name, (a, g)) in enumerate(theirs.random_effects.items()):
        b = -theirs.fe_params[f"stock[{name}]:spawners"]
        assert ours.stock_effects[row] == pytest.approx([a, b, g], abs=1e-3)


def test_recovers_its_parameters_and_covers():
    rows = simulate(stocks=400, years=30, seed=2)
    fit = fit_mixed_effects(Panel.of(rows, LAST))
    assert fit.phi == pytest.approx(PHI, abs=0.04)
    assert fit.error_variance == pytest.approx(ERROR_VARIANCE, rel=0.06)
    assert fit.stock_covariance == pytest.approx(COVARIANCE, abs=0.05)
    for code, truth in enumerate(EFFECTS.values()):
        assert fit.area_effects[code] == pytest.approx(truth, abs=0.12)
    table = load_table("recruits", rows)
    made = to_frame(replay(METHOD, table, ["mixed-effects"], years=[LAST - 1, LAST, LAST + 1]))
    assert made["observed"].between(made["q10"], made["q90"]).mean() == pytest.approx(0.8, abs=0.04)


def test_a_failed_fit_is_reported_and_not_replaced(monkeypatch):
    minimize = optimize.minimize

    def one_step(*args, **named):
        return minimize(*args, **named | {"options": {"maxiter": 1}})

    monkeypatch.setattr(optimize, "minimize", one_step)
    made = forecasts(simulate(), ["mixed-effects", "ricker"]).set_index("model")
    assert made.loc["mixed-effects", "point"].isna().all()
    assert set(made.loc["mixed-effects", "note"]) == {"the mixed-effects fit did not converge"}
    assert made.loc["ricker", "point"].notna().all()


def test_too_few_stocks_are_refused():
    assert forecasts(simulate(stocks=2))["note"].str.startswith("too few stocks").all()


def test_a_stock_without_sst_leaves_the_others_as_they_were():
    rows = simulate()
    lacking = rows["stock"] == "s015"
    made = forecasts(rows.assign(sst=rows["sst"].mask(lacking)))
    assert "sea temperatures" in made["note"].iloc[-1]
    assert made["point"][:-1].tolist() == pytest.approx(forecasts(rows[~lacking])["point"].tolist())


if __name__ == "__main__":
    print(simulate().to_csv(index=False))
