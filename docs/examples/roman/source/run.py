import sys

from roman import to_roman

print(to_roman(int(sys.argv[1])))
