from mutation import try_damaged


def test_damaged_files_are_read_or_refused_with_no_traceback(tmp_path):
    accepted = [try_damaged(seed, tmp_path) for seed in range(150)]
    assert 0 < sum(accepted) < len(accepted) / 2
