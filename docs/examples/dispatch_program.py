"""Stands in for someone else's solver in external.py. It prints the orders of two simple rules."""

import json
import sys

if __name__ == "__main__":
    request = json.load(sys.stdin)
    for keys in request["due_dates"], request["processing_times"]:
        print(*sorted(range(len(keys)), key=keys.__getitem__))
