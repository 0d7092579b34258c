"""Stands for a script that turns a published suite into a table."""

SHAPES = ("", "a", "aa", "aaa", "ab", "b", "ba", "baa", "baaa", "ac")

print("command,domain,expected")
for number in range(1, 1000, 7):
    digits = zip(f"{number:03}", ("CDM", "XLC", "IVX"), strict=True)
    expected = "".join(SHAPES[int(digit)].translate(str.maketrans("abc", letters)) for digit, letters in digits)
    print(f"{number},{'small' if number < 500 else 'large'},{expected}")
