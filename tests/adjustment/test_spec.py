import datetime
import tomllib

import pytest
from numpy.testing import assert_allclose

from kisetsu import InputError, Spec, adjust
from tests.support import data

VERSION_1 = data.FIXTURES / "spec_v1.toml"


def with_outlier(seed, length=96):
    series = data.synthetic(length, seed=seed, noise=0.005 if length < 96 else 0.02)
    series.iloc[20] *= 1.3
    return series


@pytest.mark.parametrize("preset", ["meti", "household", "tokyo", "x11", None])
def test_the_resolved_spec_reproduces_the_result(preset):
    for seed in range(15):
        result = adjust(with_outlier(seed), preset=preset)
        again = adjust(with_outlier(seed), spec=Spec.from_dict(result.spec.to_dict()))
        assert result.spec.transform != "auto"
        assert not result.spec.options.outliers
        assert_allclose(again.to_frame(), result.to_frame(), rtol=1e-12, atol=1e-12)
        assert again.spec.regressors == result.spec.regressors


def test_a_version_1_spec_opens_whole():
    spec = Spec.load(VERSION_1)
    stored = tomllib.loads(VERSION_1.read_text(encoding="utf-8"))
    assert {key: spec.to_dict()[key] for key in stored} == stored
    assert spec.regressors[2].dates[0] == datetime.date(2011, 6, 28)
    assert adjust(with_outlier(1, 48), spec=spec).model.outliers == ("AO2011.Sep", "AO2013.Dec")


@pytest.mark.parametrize("name", ["spec.toml", "spec.json"])
def test_a_spec_round_trips(tmp_path, name):
    own = {"name": '"]\n=x', "effect": "other", "start": "2010Q1", "values": [0.1, 1 / 3]}
    for spec in (Spec(), Spec.load(VERSION_1), Spec(regressors=[own], options={"arima": "none"})):
        spec.save(tmp_path / name)
        assert Spec.load(tmp_path / name) == spec
        assert hash(Spec.load(tmp_path / name)) == hash(spec)


def test_settings_override_a_spec():
    spec = adjust(with_outlier(0), preset="tokyo", span="2010-01:2016-12").spec
    later = adjust(with_outlier(0), spec=spec, span="2010-01:2017-12")
    assert len(later.adjusted) == 96
    assert "AO2011.Sep" in later.model.outliers


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.toml", "version = 2", "not 2. Upgrade"),
        ("a.toml", "version = 1\narima = 'none'", "unknown setting 'arima'"),
        ("a.toml", "version = 1\nregressors = ['file:secret.csv:other']", "unknown regressor"),
        ("a.toml", "version = 1\nregressors = [3]", "regressors no. 1"),
        ("a.toml", "version = 1\noptions = 3", "options"),
        ("a.toml", "version = 1\n[options]\nsigmalim = [1.5, nan]", "sigmalim no. 2"),
        ("a.json", "{", "not valid JSON"),
        ("a.json", "[]", "a JSON object"),
    ],
)
def test_a_bad_spec_file_is_refused(tmp_path, name, text, message):
    (tmp_path / name).write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=f"{name}: .*{message}"):
        Spec.load(tmp_path / name)
