import string

import pytest

from seyir.dsp.languages import LANGUAGES, fill, read_language


def placeholders(language):
    return {
        (name, key): {field[1] for field in string.Formatter().parse(phrase)} - {None}
        for name, table in read_language(language).items()
        for key, phrase in table.items()
        if name != "errors"
    }


@pytest.mark.parametrize("language", LANGUAGES[1:])
def test_a_language_says_all_that_english_says(language):
    assert placeholders(language) == placeholders("en")


def test_numbers_take_the_languages_decimal_mark_and_text_does_not():
    assert fill("{name}: {hz:.1f}", "tr", name="a.wav", hz=220.5) == "a.wav: 220,5"
