"""What is too large for a whole study is refused in one line, at the first table that passes the limit."""

import pytest

import calibrate
from calibrate import InputError
from calibrate.common import limits
from support import line_study, line_test


def refusal(study):
    with pytest.raises(InputError) as caught:
        calibrate.check(study)
    (line,) = caught.value.problems
    return line


def test_readings_count_over_all_tests_and_outputs(monkeypatch):
    monkeypatch.setattr(limits, "FITTED_READINGS", 6)
    test = line_test([1, 2, 3], [1, 2, 3], 1)
    assert len(calibrate.check(line_study(dict.fromkeys("ab", test))).tests) == 2
    assert "tests.c: too many rows to fit" in refusal(line_study(dict.fromkeys("abcde", test)))
    both = test | {"observed": {"y": [1, 2, 3], "square": [1, 4, 9]}}
    assert "tests.b: too many rows to fit" in refusal(line_study({"a": test, "b": both}))


def test_rows_count_over_all_predictions(monkeypatch):
    monkeypatch.setattr(limits, "PREDICTED_ROWS", 4)
    sweep = {"model": "line", "soil": "s", "t": [1, 2], "output": "y"}
    line = refusal(line_study({}, predictions=dict.fromkeys("abcd", sweep)))
    assert line.endswith("predictions.c: too many rows in all the predictions: the limit is 4")


def test_no_file_is_opened_once_the_data_are_too_large(tmp_path, monkeypatch):
    content = b"t,y\n1,1\n2,2\n"
    monkeypatch.setattr(limits, "ALL_DATA_BYTES", 2 * len(content))
    for name in "abc":
        (tmp_path / name).write_bytes(content)
    tests = {name: {"model": "line", "soil": "s", "data": tmp_path / name} for name in ("a", "b", "c", "missing")}
    assert "too many bytes in all the study's data files" in refusal(line_study(tests))


@pytest.mark.parametrize(("limit", "most", "what"), [("TEST_ROWS", 5, "rows in one"), ("TEST_VALUES", 11, "values")])
def test_a_file_counts_once_for_each_curve_taken_from_it(tmp_path, monkeypatch, limit, most, what):
    monkeypatch.setattr(limits, limit, most)
    (tmp_path / "data").write_text("t,y\n1,1\n2,2\n")
    test = {"model": "line", "soil": "s", "data": tmp_path / "data"}
    assert calibrate.check(line_study({"a": test | {"curves": [{}, {}]}})).tests[0].size == 4
    assert f"too many {what}" in refusal(line_study({"a": test | {"curves": [{}, {}, {}]}}))


def test_sampled_shared_errors_count_as_parameters(tmp_path):
    rows = "".join(f"s{n},1,1\n" for n in range(limits.PARAMETERS))
    (tmp_path / "data").write_text(f"specimen,t,y\n{rows}")
    test = {"model": "line", "soil": "s", "data": tmp_path / "data", "noise": {"y": {"sd": 1, "tails": "heavy"}}}
    assert "too many parameters, with one for each specimen" in refusal(line_study({"a": test}))
