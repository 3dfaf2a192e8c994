"""What is for sale."""

from typing import NamedTuple

from shop import stock


class Product(NamedTuple):
    code: str
    price: int


PRODUCTS = {"tea": Product("tea", 350), "pot": Product("pot", 2400)}


def find(code):
    return PRODUCTS[code]
