"""Searches whose calls are made as one."""

import pytest

from calibrate.parallel.batching import Batcher


def test_each_search_gets_its_own_answers_from_shared_calls():
    calls = []

    def doubled(numbers):
        calls.append(numbers)
        return [2 * each for each in numbers]

    double = Batcher(doubled)

    def past_ten(number):
        while number <= 10:
            number = double(number)
        return number

    assert double.interleave(past_ten, [3, 11, 7]) == [12, 11, 14]
    assert double(5) == 10
    assert calls == [[3, 7], [6], [5]]


def test_an_error_ends_every_search():
    ended = []
    invert = Batcher(lambda numbers: [1 / each for each in numbers])

    def search(number):
        try:
            return invert(number)
        finally:
            ended.append(number)

    with pytest.raises(ZeroDivisionError):
        invert.interleave(search, [1, 0])
    assert ended == [1, 0]
