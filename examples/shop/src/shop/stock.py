"""What is on the shelves."""

from shop import catalog

SHELVES = {"tea": 40, "pot": 3}


def reserve(lines):
    for product, count in lines:
        SHELVES[product.code] -= count


def value():
    return sum(catalog.find(code).price * count for code, count in SHELVES.items())
