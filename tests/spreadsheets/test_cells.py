from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fairhall.engine.spreadsheets.cells import BadCell, format_cell, parse_cell
from fairhall.engine.spreadsheets.schema import Column, Type


def column(type, **limits):
    return Column("cell", type, words={"avoid": "Keep apart"}, **limits)


@pytest.mark.parametrize(
    ("type", "text", "value"),
    [
        (Type.ID, " 00123\xa0", "00123"),
        (Type.ID, "Rose\u0301  Court\u200b", "Rosé Court"),
        (Type.TEXT, "a\x00b\x1b\r\nc", "ab\nc"),
        (Type.WORD, "AVOID", "avoid"),
        (Type.WORD, "keep apart", "avoid"),
        (Type.YES_NO, "Y", True),
        (Type.YES_NO, "FALSE", False),
        (Type.YES_NO, "", False),
        (Type.INTEGER, "2.0", 2),
        (Type.INTEGER, "0", 0),
        (Type.INTEGER, " ", None),
        (Type.DECIMAL, "1,5", Decimal("1.5")),
        (Type.DECIMAL, "0,125", Decimal("0.125")),
        (Type.DECIMAL, "1.234", Decimal("1.234")),
        (Type.DECIMAL, "−1e-3", Decimal("-0.001")),
        (Type.MONEY, "$4,200", 4200),
        (Type.MONEY, "-£1,234.50", Decimal("-1234.5")),
        (Type.MONEY, "1.234,50 €", Decimal("1234.5")),
        (Type.MONEY, "1\u202f234,50", Decimal("1234.5")),
    ],
)
def test_reads(type, text, value):
    assert parse_cell(column(type), text) == value


@pytest.mark.parametrize(
    ("type", "text", "says"),
    [
        (Type.ID, "x" * 201, "200 characters"),
        (Type.ID, "1.23457E+11", "rounded"),
        (Type.ID, "#N/A", "error"),
        (Type.ID, "---", "no letter"),
        (Type.ID, " ", "empty"),
        (Type.TEXT, "x" * 10_001, "10,000 characters"),
        (Type.EMAIL, "ada at example.edu", "not an e-mail"),
        (Type.WORD, "foe", "one of: avoid"),
        (Type.YES_NO, "maybe", "yes or no"),
        (Type.INTEGER, "2.5", "whole number"),
        (Type.INTEGER, "9" * 5000, "too large"),
        (Type.DECIMAL, "1,234", "ambiguous"),
        (Type.DECIMAL, "1e-999", "decimals"),
        (Type.MONEY, "4.200", "ambiguous"),
        (Type.MONEY, "0.125", "2 decimals"),
        *[
            (Type.DECIMAL, t, "not a number")
            for t in ("NaN", "inf", "1e999999", "1_0", "2-3", "1 2")
        ],
    ],
    ids=lambda value: str(value)[:16],
)
def test_refuses(type, text, says):
    with pytest.raises(BadCell, match=says):
        parse_cell(column(type, required=True), text)


def test_limits_are_inclusive():
    beds = column(Type.INTEGER, minimum=1, maximum=4)
    assert [parse_cell(beds, text) for text in "14"] == [1, 4]
    for text, remedy in [("0", "1 or more"), ("5", "4 or less")]:
        with pytest.raises(BadCell, match=remedy):
            parse_cell(beds, text)


def test_equal_numbers_are_written_alike():
    values = [Decimal("1E+2"), Decimal("100.00"), 100, Decimal("-0.0"), Decimal("1E-7")]
    texts = [format_cell(column(Type.DECIMAL), value) for value in values]
    assert texts == ["100", "100", "100", "0", "0.0000001"]


@settings(derandomize=True, max_examples=500, deadline=None)
@given(st.sampled_from(Type), st.text() | st.text("0123456789.,-+e $"))
def test_whatever_is_read_can_be_written_and_read_again(type, text):
    try:
        value = parse_cell(column(type), text)
    except BadCell as error:
        assert error.problem and error.remedy
    else:
        written = format_cell(column(type), value)
        assert "\x00" not in written
        assert parse_cell(column(type), written) == value
