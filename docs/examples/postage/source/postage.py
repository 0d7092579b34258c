"""postage.py ZONE GRAMS: the price of a parcel, in cents."""

import sys

zone, grams = sys.argv[1], int(sys.argv[2])
price = {"home": 150, "abroad": 400}[zone]
if grams > 500:
    price += 20 * ((grams - 401) // 100)
if zone == "abroad" and grams >= 1900:
    price += 1000
print(price)
