"""A small library with a real mistake: it does not know that 400 is CD."""

NUMERALS = {"M": 1000, "CM": 900, "D": 500, "C": 100, "XC": 90, "L": 50, "XL": 40, "X": 10}
UNITS = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")


def to_roman(number):
    text = ""
    for numeral, value in NUMERALS.items():
        if number >= value:
            times, number = divmod(number, value)
            text += numeral * times
    if number:
        text += UNITS[number]
    return text
