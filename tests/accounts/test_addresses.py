import pytest
from hypothesis import given
from hypothesis import strategies as st

from accounts.addresses import read_addresses

JANE, BO = "jane@a.example", "bo@b.example"


@pytest.mark.parametrize(
    "text",
    [
        f"{JANE}, {BO}",
        f"{JANE};{BO};",
        f"{JANE} {BO}",
        f"\r\n{JANE}\r\n\r\n{BO}.\r\n",
        f"Jane Doe <{JANE}>, Bo <{BO}>",
        f'"Doe, Jane; PhD" <{JANE}>, "Bo" <{BO}>',
        f"Doe, Jane (Video; Berlin) <{JANE}>; Li, Bo <{BO}>",
        f"Doe, J. <{JANE}>, Li, Bo <{BO}>",
        f"{JANE}, Li, Bo <{BO}>",
        f"{JANE} Bo <{BO}>",
        f"Jane Doe\n <{JANE}> Bo <{BO}>",
        f"'{JANE}' <{JANE}>; '{BO}'",
        f"To: {JANE} (Jane Doe)\nCc: Bo ({BO})",
        f"Jane <{JANE}<mailto:{JANE}>>; Bo [mailto:{BO}]",
        f"Doe, Jane\t{JANE}\tLab\nBo Li\t{BO}",
        f"山田 花子 <{JANE}>、李＜{BO}＞；",
        f"\u202a{JANE}\u200b,\xa0{BO}",
        f"{JANE}, {BO}, {JANE.upper()}",
    ],
)
def test_addresses_are_read_as_mail_programs_and_spreadsheets_give_them(text):
    assert read_addresses(text) == ([JANE, BO], [])


@pytest.mark.parametrize(
    ("text", "unread"),
    [
        (f"Jane Doe, {BO}", "Jane Doe"),
        (f"Jane Doe; Bo <{BO}>", "Jane Doe"),
        (f"jane.a.example, Bo <{BO}>", "jane.a.example"),
        (f"jane doe@a.example, {BO}", "jane doe@a.example"),
        (f"jane@a, {BO}", "jane@a"),
        (f"Jane <jane.a.example>, {BO}", "jane.a.example"),
        (f"Jane <>, {BO}", "Jane <>"),
        (f"{BO}, Jane <{JANE}", f"Jane <{JANE}"),
        (f"{'j' * 250}@a.example, {BO}", f"{'j' * 250}@a.example"),
    ],
)
def test_a_person_without_a_sound_address_is_neither_dropped_nor_guessed(text, unread):
    assert read_addresses(text) == ([BO], [unread])


def test_an_apostrophe_and_a_plus_belong_to_the_address():
    assert read_addresses("Pat O'Neil <o'neil+vq@a.example>").addresses == ["o'neil+vq@a.example"]


@given(st.text('ab@.<>(),;" \t\n'))
def test_whatever_stands_on_the_line_before_it_an_address_is_found(text):
    assert BO in read_addresses(f"{text}\n{BO}").addresses
