from fairhall.engine.mechanisms.wording import all_of, any_of, count_beds, money, some


def test_a_long_list_is_cut_and_the_rest_counted():
    assert some("abcde") == "a, b, c, d, e"
    assert some("abcdefg") == "a, b, c, d, e and 2 more"
    assert some("abc", "; ", most=2) == "a; b and 1 more"


def test_only_the_last_of_a_series_has_a_conjunction():
    assert [all_of("a"), all_of("ab"), any_of("abc")] == ["a", "a and b", "a, b or c"]


def test_counts_and_amounts_are_exact_and_grouped():
    assert [count_beds(1), count_beds(1200)] == ["1 bed", "1,200 beds"]
    assert [money(0), money(-5), money(123456)] == ["0.00", "-0.05", "1,234.56"]
    assert money(10**32 + 1).endswith(",000.01")
