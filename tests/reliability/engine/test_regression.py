import numpy as np
import pytest
from statsmodels.regression.linear_model import OLS
from statsmodels.stats.diagnostic import het_white
from statsmodels.stats.stattools import durbin_watson, jarque_bera

from reliability import engine

# A slight bend and a scatter that grows, so that no probability is too near 0 or 1 to compare.
X = np.linspace(1, 12, 25)
Y = 4 + 0.6 * X + 0.05 * X**2 + np.random.default_rng(3).normal(0, 1 + X / 3)


def powers(x, degree):
    return np.vander(x, degree + 1, increasing=True)


@pytest.fixture(params=[1, 2], ids=["line", "parabola"])
def fit(request):
    return engine.regress(X, Y, request.param)


@pytest.fixture
def twin(fit):
    return OLS(Y, powers(X, fit.degree)).fit()


def test_each_coefficient_has_its_t_test(fit, twin):
    found = [fit.coefficients, fit.standard_errors, fit.t_statistics, fit.t_probabilities]

    np.testing.assert_allclose(found, [twin.params, twin.bse, twin.tvalues, twin.pvalues])


def test_the_whole_fit_has_its_f_test_and_r_squared(fit, twin):
    assert (fit.f_statistic, fit.f_probability) == pytest.approx((twin.fvalue, twin.f_pvalue))
    assert (fit.r_squared, fit.adjusted_r_squared) == pytest.approx((twin.rsquared, twin.rsquared_adj))
    assert fit.standard_error == pytest.approx(np.sqrt(twin.mse_resid))


def test_akaike_and_schwarz_are_divided_by_the_number_of_points(fit, twin):
    assert (fit.akaike, fit.schwarz) == pytest.approx((twin.aic / len(X), twin.bic / len(X)))


def test_durbin_watson_compares_each_error_with_the_one_before(fit, twin):
    assert fit.durbin_watson == pytest.approx(durbin_watson(twin.resid))


def test_jarque_bera_weighs_skew_and_kurtosis(fit, twin):
    assert (fit.jarque_bera, fit.jarque_bera_probability) == pytest.approx(jarque_bera(twin.resid)[:2])


# Of a parabola, statsmodels enters x² twice: as a term and as a product.
@pytest.mark.filterwarnings("ignore:The design matrix is rank-deficient")
def test_white_regresses_the_squared_errors_on_the_terms_and_their_products(fit, twin):
    assert (fit.white, fit.white_probability) == pytest.approx(het_white(twin.resid, twin.model.exog)[:2])


def test_theil_is_the_error_as_a_share_of_the_data_and_the_fit(fit, twin):
    error, data, fitted = (np.sqrt(np.mean(values**2)) for values in (twin.resid, Y, twin.fittedvalues))

    assert fit.theil == pytest.approx(error / (data + fitted))


def test_the_band_is_for_a_further_observation(fit, twin):
    at = np.array([-3, 6.5, 20])
    expected = twin.get_prediction(powers(at, fit.degree))

    found = engine.predict(X, Y, fit.degree, at, 0.8)

    assert found == pytest.approx(np.column_stack([expected.predicted_mean, expected.conf_int(obs=True, alpha=0.2)]))
