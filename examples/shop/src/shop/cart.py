"""What a customer is about to buy."""

from shop import catalog
from shop.till import total

MAX_LINES = 50


class Cart:
    def __init__(self):
        self.lines = []

    def add(self, code, count=1):
        self.lines.append((catalog.find(code), count))

    def checkout(self):
        return total(self.lines)
